using KllrGpu.Kernels;

namespace KllrGpu.Tests.Fitting;

public class DegreeTests
{
    private static readonly Table Rows = Table.Sample(6000, seed: 16);

    public static MatrixTheoryData<string, Method, Kernel> Ways =>
        new(["cpu512", "opencl", "cuda"], [Method.Direct, Method.Summary], [Kernel.Gaussian, Kernel.TopHat]);

    [Theory]
    [MemberData(nameof(Ways))]
    public void EveryValueAndRealizationMatchesAQrFit(string hardware, Method method, Kernel kernel)
    {
        foreach (FitOptions options in new[] { Fits.Full with { Degree = 2 }, Fits.Full with { Degree = 3 } })
        {
            FitResult fit = Rows.Fit(options.On(hardware) with
            {
                Method = method,
                Kernel = kernel,
                Width = kernel == Kernel.TopHat ? 1.5 : 0.3,
                Bins = 3,
                Bootstrap = 2,
                Resampling = Resampling.Poisson,
            });

            QrReference.Check(Rows, fit);
            QrReference.Check(
                Rows, fit, curve => curve.Realization(1), row => Counts.Of(Draw.Poisson, KeyOf(row), 1));
        }
    }

    [Theory]
    [InlineData(0.2, 0, Method.Summary)]
    [InlineData(0.003, 0, Method.Summary)]
    [InlineData(0.001, 0, Method.Summary)]
    [InlineData(0.00003, 0, Method.Auto)]
    [InlineData(0.2, 1e6, Method.Summary)]
    public void SteepHalosMatchAQrFitOutToTheLastOne(double scatter, double shift, Method other)
    {
        Table halos = SteepHalos.Sample(40_000, seed: 3);
        double[] x = halos["x"], y = halos["y"];
        halos["y"] = halos.Map(i => SteepHalos.Mean(x[i]) + (y[i] - SteepHalos.Mean(x[i])) * scatter / 0.2);
        halos = halos.With("x", scale => scale + shift);

        foreach (Method method in new[] { Method.Direct, other })
        {
            QrReference.Check(halos, halos.Fit(Fits.Plain with { Degree = 3, Width = 0.375, Method = method }));
        }
    }

    [Theory]
    [InlineData(0.75)]
    [InlineData(1.5)]
    [InlineData(3)]
    [InlineData(50)]
    public void AKernelWiderThanTheRowsKeepsItsDigits(double width)
    {
        Table table = Rows.With("y", Rows.Map(i => Rows["y"][i] + 5 * Math.Pow(Rows["x"][i], 3)));

        QrReference.Check(table, table.Fit(Fits.Full with { Degree = 3, Width = width, Method = Method.Summary }));
    }

    [Fact]
    public void DegreeOneIsThePlainFit() =>
        Tolerance.SameValues(Rows.Fit(Fits.Full), Rows.Fit(Fits.Full with { Degree = 1 }));

    [Fact]
    public void PredictionsFollowACubicBetweenGridPointsAlsoWhenSaved()
    {
        Table table = Rows.With("y", Rows.Map(i => Math.Pow(Rows["x"][i], 3) - 2 * Rows["x2"][i]));
        Analysis analysis = table.Analyze(Fits.Plain with { X = ["x", "x2"], Degree = 3 }, new());
        using var saved = new MemoryStream();
        analysis.Save(saved);
        saved.Position = 0;

        foreach (FitResult fit in new[] { analysis.Fits[0], Analysis.Load(saved).Fits[0] })
        {
            Tolerance.Close(table["y"], fit.Predict(table.Catalog(), null, TestContext.Current.CancellationToken).Mean);
            Tolerance.Close([.. fit.Scales.Select(scale => 6 * scale)], fit.Curvature().Values);
            Assert.All(fit.Scatter().Values, scatter => Assert.Equal(0, scatter));
        }
    }

    [Fact]
    public void ClippingKeepsRowsThatOnlyALineWouldReject()
    {
        Table table = Rows.With("y", Rows.Map(i => 50 * Math.Pow(Rows["x"][i], 3) + 0.01 * Math.Sin(i)));
        table["y"][7] += 0.2;

        FitResult fit = table.Fit(Fits.Plain with { Degree = 3, Clip = 4 });

        Assert.Equal(1, fit.Run.RowsClipped);
    }

    [Fact]
    public void ASummaryOfLinesServesEveryDegree()
    {
        FitOptions options = Fits.Full with { Width = 0.3, Bins = 3 };
        var summary = new Summary(options);
        summary.Add(Rows.Catalog(), null, TestContext.Current.CancellationToken);

        QrReference.Check(Rows, summary.Fit(options with { Degree = 3 }, null, TestContext.Current.CancellationToken));
    }

    [Fact]
    public void ASummaryOfTopHatsServesPolynomialsOnlyIfItWasMadeForOne()
    {
        FitOptions line = Fits.Plain with { Kernel = Kernel.TopHat, Width = 1, Range = (0, 2) };
        FitOptions cubic = line with { Degree = 3 };

        Refusal.Says<OptionException>("Summarize at that degree", () => Fit(line, cubic));
        QrReference.Check(Rows, Fit(line with { Degree = 2 }, cubic));
        QrReference.Check(Rows, Fit(cubic, line));

        static FitResult Fit(FitOptions made, FitOptions wanted)
        {
            var summary = new Summary(made);
            summary.Add(Rows.Catalog(), null, TestContext.Current.CancellationToken);
            return summary.Fit(wanted, null, TestContext.Current.CancellationToken);
        }
    }

    [Fact]
    public void ThreeScalesHoldAParabolaButNoCubic()
    {
        Table tied = Rows.With("x", Math.Round);
        FitOptions options = Fits.Plain with { Width = 1 };

        FitResult cubic = tied.Fit(options with { Degree = 3 });

        QrReference.Check(tied, tied.Fit(options with { Degree = 2 }));
        Assert.All(cubic.Mean().Statuses, status => Assert.Equal(PointStatus.Singular, status));
        Assert.All(cubic.Mean().Values, mean => Assert.True(double.IsNaN(mean)));
        Assert.Contains("too few distinct values", Assert.Single(cubic.Warnings));
    }

    [Fact]
    public void ANegativeVarianceAndACorrelationBeyondOneAreUnphysical()
    {
        // A line through a variance that rises as x⁴ is negative at 0, and one through a ramp overshoots it.
        double[] x = Rows["x"], noise = Rows["x2"], other = Rows.Draw(new Random(1));
        Table table = Rows.With("y", Rows.Map(i => x[i] * x[i] * noise[i])).With("y2", noise)
            .With("y3", Rows.Map(i => x[i] < 1 ? noise[i] : other[i]));

        FitResult fit = table.Fit(Fits.Plain with { Y = ["y", "y2", "y3"], Degree = 2, Width = 1 });

        Assert.Equal((double.NaN, PointStatus.Unphysical), (fit.Scatter().Values[0], fit.Scatter().Statuses[0]));
        Assert.True(fit.Correlation("y2", "y3").Values[0] > 1);
        Assert.Equal(PointStatus.Unphysical, fit.Correlation("y2", "y3").Statuses[0]);
        Assert.Equal(PointStatus.Ok, fit.Mean().Statuses[0]);
        Assert.Contains(fit.Warnings, warning => warning.Contains("unphysical", StringComparison.Ordinal));
    }

    [Fact]
    public void DegreesAndMomentsBeyondTheLimitsAreRefused()
    {
        Refusal.Says<OptionException>("from 1 to 3", () => Rows.Fit(Fits.Plain with { Degree = 4 }));
        Refusal.Says<OptionException>("eighth", () => Rows.Fit(Fits.Plain with { Degree = 2, MomentOrder = 9 }));
        QrReference.Check(
            Rows, Rows.Fit(Fits.Plain with { Degree = 3, MomentOrder = 8, Width = 0.375, Method = Method.Summary }));
    }

    private static ulong KeyOf(int row) => Counts.Key(Counts.Key(0, 0), (ulong)row);
}
