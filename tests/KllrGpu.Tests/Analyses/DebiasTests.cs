using System.Numerics;
using static KllrGpu.Tests.KnownRelation;

namespace KllrGpu.Tests.Analyses;

public class DebiasTests
{
    private static readonly FitOptions Debiased = Fits.Plain with { Debias = true, Bins = 9, Range = (11.05, 13.05) };

    private static CancellationToken Token => TestContext.Current.CancellationToken;

    [Fact]
    public void BandsCoverCurvedRelationsThatAPlainFitMisses()
    {
        FitOptions options = Debiased with { Y = ["y", "y2"], Bootstrap = 128, Resampling = Resampling.Grouped };
        List<Coverage> all = [], means = [], plain = [];
        for (int seed = 0; seed < 12; seed++)
        {
            KnownRelation relation = new[] { Step, DoublePowerLaw, Particles }[seed % 3];
            Catalog catalog = relation.Sample(200_000, seed);
            FitResult fit = catalog.Fit(options);
            all.AddRange(Coverage.Quantities.Select(quantity => Coverage.Of(fit, relation, quantity)));
            means.Add(Coverage.Of(fit, relation, Quantity.Mean));
            plain.Add(Coverage.Of(catalog.Fit(options with { Debias = false }), relation, Quantity.Mean));
        }

        Assert.InRange(Coverage.Pooled(all).Of95(), 0.90, 0.98);
        Assert.InRange(Coverage.Pooled(all).Of68(), 0.60, 0.76);
        Assert.InRange(Coverage.Pooled(plain).Of95(), 0, 0.5);
        Assert.InRange(Coverage.Pooled(plain).Error() / Coverage.Pooled(means).Error(), 2, double.MaxValue);
    }

    [Fact]
    public void TheBandOfAScatterCoversHeavyTailsWhereRowsAreFew()
    {
        FitOptions options = Fits.Plain with { Debias = true, Bins = 7, Bootstrap = 256 };

        Coverage scatter = Coverage.Pooled(Enumerable.Range(0, 40).Select(seed =>
            Coverage.Of(Particles.Sample(10_000, seed).Fit(options with { Seed = seed }), Particles, Quantity.Scatter)));

        Assert.InRange(scatter.Of95(), 0.90, 0.98);
    }

    [Fact]
    public void AFloorMarksOnlyItsOwnResponseAndTakesAtMostTwoReadings()
    {
        double[][] columns = (Line with { Scale = Particles.Scale }).Draw(100_000, seed: 0);
        var table = new Table { ["x"] = columns[0], ["y"] = columns[1] };
        table["z"] = table.Map(i => columns[0][i] < 11.3 ? 0 : columns[2][i]);

        FitResult fit = table.Fit(Debiased with { Y = ["y", "z"], Bootstrap = 32 });

        Assert.Equal(PointStatus.Biased, fit.Mean("z").Statuses[1]);
        Assert.Equal(PointStatus.Biased, fit.Covariance("y", "z").Statuses[1]);
        Assert.All(fit.Slope("y").Statuses, status => Assert.Equal(PointStatus.Ok, status));
        Assert.InRange(fit.Run.Readings, 1, 2);
    }

    [Fact]
    public void ManySubsetsShareOneReadingOnManyThreads()
    {
        Table table = Table.Sample(40_000, seed: 4);
        table["kind"] = table.Map(i => i % 20);
        FitOptions options = Fits.Plain with { Bins = 3, Bootstrap = 0, Threads = 64 };
        var split = new AnalysisOptions { Split = new Split("kind") };

        Assert.Equal(
            table.Analyze(options, split).Fits[0].Run.Readings,
            table.Analyze(options with { Debias = true, Bootstrap = 32 }, split).Fits[0].Run.Readings);
    }

    [Theory]
    [InlineData(Kernel.Gaussian, 5000)]
    [InlineData(Kernel.Gaussian, 40_000)]
    [InlineData(Kernel.TopHat, 40_000)]
    public void TheFitIsTheCubicAtTheWidthsThatItReportsByEitherMethod(Kernel kernel, int rows)
    {
        Table table = Table.Sample(rows, seed: 2);
        table["y"] = table.Map(i => table["y"][i] + Math.Tanh(20 * (table["x"][i] - 0.2)));
        FitOptions options = Fits.Full with { Debias = true, Kernel = kernel, Bins = 4, Proxy = false };

        FitResult summed = table.Fit(options with { Method = Method.Summary, Threads = 3 });
        FitResult direct = table.Fit(options with { Method = Method.Direct, Threads = 1 });

        Assert.Equal(3, summed.Degree);
        Assert.Equal(summed.Widths, direct.Widths);
        Assert.InRange(summed.Widths[^1] / summed.Widths[0], 1.5, double.MaxValue);
        Tolerance.SameValues(direct, summed);
        QrReference.Check(table, summed);
    }

    [Fact]
    public void WidthsVarySmoothlyAndStayUnderACapInOneReading()
    {
        Catalog catalog = Step.Sample(400_000, seed: 1);
        FitOptions options = Debiased with { Bins = 41, Bootstrap = 32, Resampling = Resampling.Grouped };

        FitResult free = catalog.Fit(options), capped = catalog.Fit(options with { MaxWidth = 0.1 });

        Assert.All(free.Widths.Zip(free.Widths.Skip(1)), pair => Assert.Equal(pair.First, pair.Second, 0.016));
        Assert.InRange(free.Widths.Max(), 0.11, 1);
        Assert.Equal(0.1, capped.Widths.Max());
        Assert.Equal(1, free.Run.Readings);
    }

    [Fact]
    public void AKinkAndCoarseTiesAreBiasedAndASmoothCurveIsNot()
    {
        KnownRelation kinked = Line with { Mean = x => Vector.Max(x, Of(11.55)), Scatter = _ => Of(0.05) };
        KnownRelation tied = Step with { Scale = (a, b) => Vector.Floor(2.5 * Step.Scale(a, b)) / 2.5 };

        FitResult kink = kinked.Sample(300_000, seed: 0).Fit(Debiased);

        Assert.Equal([11.55], kink.Scales.Where((_, point) => kink.Mean().Statuses[point] == PointStatus.Biased));
        Assert.Contains("no width removes the bias", Assert.Single(kink.Warnings));
        Assert.Contains(PointStatus.Biased, tied.Sample(300_000, seed: 0).Fit(Debiased).Slope().Statuses);
        Assert.Empty(Step.Sample(300_000, seed: 0).Fit(Debiased).Warnings);
    }

    [Fact]
    public void AStoredSummaryServesAsFarAsItsWidthAndSaysWhereThatIsTheLimit()
    {
        Catalog catalog = Step.Sample(300_000, seed: 2);

        (FitResult coarse, FitResult fine) = (Fit(0.4), Fit(0.05));

        Assert.Equal(0.4, coarse.Widths.Min());
        Assert.Contains(PointStatus.Biased, coarse.Mean().Statuses);
        Assert.Contains("narrower width than the summary was made for", Assert.Single(coarse.Warnings));
        Assert.Empty(fine.Warnings);
        Tolerance.SameValues(catalog.Fit(Debiased with { Debias = false, Degree = 3, Widths = fine.Widths }), fine);

        FitResult Fit(double width)
        {
            var summary = new Summary(Fits.Plain with { Width = width });
            summary.Add(catalog, null, Token);
            return summary.Fit(Debiased, null, Token);
        }
    }

    [Fact]
    public void SubsetsClustersClippingAndSavingWork()
    {
        Table table = Table.Sample(50_000, seed: 5, scatter: 0.05);
        table["kind"] = table.Map(i => i % 2);
        table["box"] = table.Map(i => i / 50);
        double[] truth = table.Map(i => i % 2 * Math.Sin(8 * table["x"][i]));
        table["y"] = table.Map(i => truth[i] + 0.05 * table["x2"][i] + (i % 1000 < 2 ? 30 : 0));
        FitOptions options = Fits.Plain with
        {
            Debias = true,
            Bins = 21,
            Bootstrap = 32,
            Clip = 4,
            Cluster = "box",
            Proxy = true,
            Simultaneous = true,
        };

        using var saved = new MemoryStream();
        table.Analyze(options, new() { Split = new Split("kind") }).Save(saved);
        saved.Position = 0;
        IReadOnlyList<FitResult> fits = Analysis.Load(saved).Fits;

        Assert.InRange(fits[0].Widths[10] / fits[1].Widths[10], 2, double.MaxValue);
        Assert.All(fits, fit => Assert.Equal((3, true), (fit.Degree, fit.Options.Debias)));
        Assert.All(fits[1].Scales.Index(), point =>
            Assert.Equal(Math.Sin(8 * point.Item), fits[1].Mean().Values[point.Index], 0.03));
    }

    [Theory]
    [InlineData(1e-6)]
    [InlineData(1e12)]
    public void TheUnitOfTheScaleItsOrderAndASentinelHardlyMatter(double unit)
    {
        double[][] columns = Step.Draw(60_000, seed: 3);
        var table = new Table { ["x"] = columns[0], ["y"] = columns[1] };
        FitResult usual = table.Fit(Debiased);
        table["x"][5] = -9999;

        FitResult odd = table.With("x", x => x * unit).SortedBy("x")
            .Fit(Debiased with { Range = (11.05 * unit, 13.05 * unit) });

        Assert.All(usual.Widths.Zip(odd.Widths), pair => Assert.InRange(pair.Second / unit / pair.First, 0.7, 1.4));
    }

    [Fact]
    public void ExactRelationsAndTinyCatalogsGiveValuesOrStatuses()
    {
        Table table = Table.Sample(40_000, seed: 1);
        FitOptions options = Fits.Plain with { Debias = true, Bootstrap = 20 };

        FitResult exact = table.With("y", table.Map(i => Math.Pow(table["x"][i], 3))).Fit(options);

        Tolerance.Close([.. exact.Scales.Select(x => x * x * x)], exact.Mean().Values);
        Assert.DoesNotContain(PointStatus.Biased, exact.Mean().Statuses);
        Assert.All(table.Pick([0, 1, 2]).Fit(options).Mean().Values, mean => Assert.True(double.IsNaN(mean)));
        Assert.All(table.Pick(Enumerable.Range(0, 40)).Fit(options).Mean().Values, mean => Assert.InRange(mean, 0, 5));
    }

    [Fact]
    public void OtherRulesForTheWidthAndLowerDegreesAreRefused()
    {
        Catalog rows = Line.Sample(100, seed: 0);

        Refusal.Says<OptionException>("as a cap", () => rows.Fit(Debiased with { AutoWidth = true }));
        Refusal.Says<OptionException>("as a cap", () => rows.Analyze(Debiased, new() { Sweep = [0.1, 0.2] }));
        Refusal.Says<OptionException>("fits a cubic", () => rows.Fit(Debiased with { Degree = 2 }));
        Refusal.Says<OptionException>("Only debiasing", () => rows.Fit(Fits.Plain with { MaxWidth = 1 }));
    }
}
