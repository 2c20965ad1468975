using KllrGpu.Simulation;

namespace KllrGpu.Tests.Summaries;

public class GroupedBootstrapTests
{
    public static MatrixTheoryData<string, Kernel> Cases =>
        new(["halos", "sorted", "tied"], [Kernel.Gaussian, Kernel.TopHat]);

    [Theory]
    [MemberData(nameof(Cases))]
    public void BandsAreAsWideAsPoissonOnes(string catalog, Kernel kernel)
    {
        Table table = Halos(100_000);
        if (catalog == "sorted")
        {
            var random = new Random(1);
            double[] x = table["x"], first = table.Draw(random), second = table.Draw(random);
            table["y"] = table.Map(i => Math.Pow(x[i] - 12, 2) + 0.01 * first[i]);
            table["y2"] = table.Map(i => Math.Sin(x[i]) + 0.01 * (first[i] + second[i]));
            table = table.SortedBy("x");
        }
        else if (catalog == "tied")
        {
            table = table.With("x", x => Math.Round(x, 1));
        }

        FitOptions options = Fits.Plain with
        {
            Y = ["y", "y2"],
            Kernel = kernel,
            Width = kernel == Kernel.TopHat ? 0.45 : 0.2,
            Bins = 25,
            Bootstrap = 4000,
        };
        FitResult poisson = table.Fit(options with { Resampling = Resampling.Poisson });
        FitResult grouped = table.Fit(options with { Resampling = Resampling.Grouped });

        Assert.Equal(Resampling.Grouped, grouped.Run.Resampling);
        Func<FitResult, Curve>[] picks = [fit => fit.Slope(), fit => fit.Scatter(), fit => fit.Correlation("y", "y2")];
        foreach (Func<FitResult, Curve> pick in picks)
        {
            double[] ratios = [.. Enumerable.Range(0, 25).Where(point => poisson.KishRows.Values[point] > 30)
                .Select(point => Width(pick(grouped), point) / Width(pick(poisson), point))];
            TestContext.Current.TestOutputHelper!.WriteLine(
                $"{pick(poisson).Name}: {ratios.Length} points, {ratios.Min():F3} to {ratios.Max():F3}, "
                + $"mean {ratios.Average():F3}");
            Assert.InRange(ratios.Length, 18, 25);
            Assert.All(ratios, ratio => Assert.InRange(ratio, 0.85, 1.15));
            Assert.InRange(ratios.Average(), 0.97, 1.03);
        }

        static double Width(Curve curve, int point) => curve.Upper[point] - curve.Lower[point];
    }

    [Fact]
    public void TheJobsSizeAloneChoosesTheResampling()
    {
        FitOptions options =
            Fits.Plain with { X = ["log_mass"], Y = ["log_gas"], Bins = 1, Range = (12, 12), Threads = 1 };

        FitRun small = new HaloExample(1000, 0).Fit(options with { Bootstrap = 10 }).Run;
        FitRun medium = new HaloExample(200_000, 0).Fit(options with { Bootstrap = 10 }).Run;
        FitRun large = new HaloExample(2_000_000, 0).Fit(options with { Bootstrap = 5000 }).Run;
        Assert.Equal((Method.Direct, Resampling.Poisson), (small.Method, small.Resampling));
        Assert.Equal((Method.Summary, Resampling.Poisson), (medium.Method, medium.Resampling));
        Assert.Equal((Method.Summary, Resampling.Grouped), (large.Method, large.Resampling));
    }

    private static Table Halos(int rows)
    {
        double[][] columns = new HaloExample(rows, 3).Load("log_mass", "log_gas", "log_stars");
        return new Table { ["x"] = columns[0], ["y"] = columns[1], ["y2"] = columns[2] };
    }
}
