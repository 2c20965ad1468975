using KllrGpu.Simulation;

namespace KllrGpu.Tests.Analyses;

public class WidthTests
{
    [Theory]
    [InlineData(Kernel.Gaussian, 3000, 30)]
    [InlineData(Kernel.Gaussian, 200_000, 2)]
    [InlineData(Kernel.Gaussian, 200_000, 5000)]
    [InlineData(Kernel.Gaussian, 3000, 2999)]
    [InlineData(Kernel.TopHat, 3000, 30)]
    [InlineData(Kernel.TopHat, 200_000, 5000)]
    public void AdaptiveWidthsHitTheirTarget(Kernel kernel, int rows, double target)
    {
        var options = new FitOptions
        {
            X = ["log_mass"],
            Y = ["log_gas"],
            Kernel = kernel,
            EffectiveRows = target,
            Range = (10.5, 16),
            Bins = 12,
            Bootstrap = 0,
        };
        FitResult fit = new HaloExample(rows, 1).Fit(options);

        double[] scales = new HaloExample(rows, 1).Load("log_mass")[0];
        double[] errors = [.. fit.Scales.Zip(fit.Widths, Error)];
        TestContext.Current.TestOutputHelper!.WriteLine($"Off by {errors.Max():G2} at most");
        Assert.InRange(errors.Max(), 0, 1e-3);
        Assert.DoesNotContain(fit.Warnings, warning => warning.Contains("off target"));

        double Error(double point, double width) =>
            Math.Abs(scales.Sum(scale => QrReference.Weight(kernel, scale - point, width)) / target - 1);
    }

    [Fact]
    public void ATargetThatCannotBeReachedIsSaid()
    {
        Table tied = Table.Sample(3000, 1).With("x", Math.Round);
        FitResult fit = tied.Fit(Fits.Plain with { EffectiveRows = 100 });

        Assert.Contains(fit.Warnings, warning => warning.Contains("3 of 5 points are off target"));
        Refusal.Says<CatalogException>("cannot reach", () => tied.Fit(Fits.Plain with { EffectiveRows = 3000 }));
    }

    [Theory]
    [InlineData(Kernel.Gaussian, 3000)]
    [InlineData(Kernel.Gaussian, 50_000)]
    [InlineData(Kernel.TopHat, 50_000)]
    public void ASweepIsAFitAtEachWidth(Kernel kernel, int rows)
    {
        Table table = Table.Sample(rows, 2);
        FitOptions options = Fits.Full with { Kernel = kernel, Bootstrap = 4, Proxy = true };
        double[] widths = [0.3, 0.1, 1];
        foreach (var (fit, width) in table.Analyze(options, new() { Sweep = widths }).Fits.Zip(widths))
        {
            Tolerance.Same(table.Fit(options with { Width = width }), fit);
        }
    }

    [Fact]
    public void ASweepReadsTheRowsOnceAfterItsPeek()
    {
        int passes = 0;
        Catalog rows = Table.Sample(50_000, 3).Catalog();
        Catalog counted = Catalog.FromChunks(Enumerable.Range(0, 1).Select(_ => Counted()));
        FitOptions options = Fits.Plain with { Bootstrap = 10, Resampling = Resampling.Grouped };
        Analysis analysis = counted.Analyze(options, new() { Sweep = [0.03, 0.1, 0.3] });
        Assert.Equal((3, 2), (analysis.Fits.Count, passes));

        Catalog Counted()
        {
            passes++;
            return rows;
        }
    }

    [Theory]
    [InlineData("y1", "y1", Kernel.Gaussian)]
    [InlineData("y2", "y2", Kernel.Gaussian)]
    [InlineData("y1", "y1 y2", Kernel.Gaussian)]
    [InlineData("y2", "y1 y2", Kernel.Gaussian)]
    [InlineData("y2", "y2", Kernel.TopHat)]
    public void TheAutomaticWidthIsNearlyAsGoodAsTheBestFixedOne(string y, string responses, Kernel kernel)
    {
        FitOptions options = Fits.Plain with { Y = responses.Split(), Range = (-1, 1), Bins = 41, Kernel = kernel };
        double[] widths = [.. Enumerable.Range(0, 24).Select(step => 0.025 * Math.Pow(1.15, step))];
        double automatic = 0;
        var errors = new double[widths.Length];
        for (int seed = 0; seed < 20; seed++)
        {
            var catalog = new PaperExample(PaperExample.PaperRows, seed);
            automatic += Error(catalog.Fit(options with { AutoWidth = true }));
            foreach (var (i, fit) in catalog.Analyze(options, new() { Sweep = widths }).Fits.Index())
            {
                errors[i] += Error(fit);
            }
        }

        TestContext.Current.TestOutputHelper!.WriteLine($"{automatic / errors.Min():F3} times the least squared error");
        Assert.InRange(automatic / errors.Min(), 0.8, 1.3);

        double Error(FitResult fit) => fit.Scales.Zip(fit.Mean(y).Values, (x, m) => Math.Pow(m - Truth(x), 2)).Sum();

        double Truth(double x) => y == "y1" ? x - 2 * x * x : 2 * x * x * x - x;
    }

    [Fact]
    public void ANarrowGridOrASentinelLeavesTheAutomaticWidthAlone()
    {
        Table table = Table.Sample(20_000, 5);
        FitOptions options = Fits.Plain with { AutoWidth = true };
        double whole = table.Fit(options).Widths[0];
        table["x"][0] = 1e30;

        Assert.InRange(table.Fit(options with { Range = (1, 1.05) }).Widths[0] / whole, 0.9, 1.1);
    }

    [Fact]
    public void TheAutomaticWidthFollowsTheRowsAndNotTheSeedOrTheUnits()
    {
        Table table = Table.Sample(100_000, 4);
        FitOptions options = Fits.Plain with { AutoWidth = true };
        double width = table.Fit(options).Widths[0];

        // The curvature is −2 and the scatter 0.3, over a range of 2.
        Assert.InRange(width / Math.Pow(0.09 * 2 / (2 * Math.Sqrt(Math.PI) * 100_000 * 4), 0.2), 0.95, 1.05);
        Assert.Equal(width, table.Fit(options with { Seed = 9, Threads = 3, Bootstrap = 2 }).Widths[0]);
        Tolerance.Close(width, table.With("x", x => 1e20 * x).With("y", y => 1e-9 * y).Fit(options).Widths[0] / 1e20);
        Refusal.Says<CatalogException>("too few", () => table.Where(row => row < 9).Fit(options));
    }
}
