using KllrGpu.Execution;

namespace KllrGpu.Tests.Quantiles;

public class QuantileOptionTests
{
    private static readonly Table Small = Table.Sample(2000, 1), Large = Table.Sample(70_000, 2);

    /// <summary>At this width, the strips of the large catalog have rows enough for tiles.</summary>
    private static readonly FitOptions Options =
        Fits.Plain with { Bins = 3, Width = 0.5, Quantiles = [0.16, 0.5], Bootstrap = 32, Weight = "w" };

    [Theory]
    [InlineData("You probably mean 0.16 0.5 0.84.", 16.0, 50.0, 84.0)]
    [InlineData("You probably mean 0.005 0.995.", 0.5, 99.5)]
    [InlineData("from 0.0001 to 0.9999, not 0.", 0.0)]
    [InlineData("not 1.", 0.5, 1.0)]
    [InlineData("not NaN.", double.NaN)]
    [InlineData("given twice", 0.5, 0.5)]
    [InlineData("number of quantiles")]
    public void BadQuantilesAreRefused(string words, params double[] quantiles) =>
        Refusal.Says<OptionException>(words, () => Small.Fit(Options with { Quantiles = quantiles }));

    [Fact]
    public void WhatHasNoMeaningIsRefusedOrExplained()
    {
        Refusal.Says<OptionException>("no other regressor", () => Small.Fit(Options with { X = ["x", "x2"] }));
        Refusal.Says<OptionException>("which quantiles need", () => new Summary(Options));
        Refusal.Says<OptionException>("It has 0.16, 0.5.", () => Small.Fit(Options).Quantile(0.84));
        FitResult withErrors = Small.Fit(Options with { YErrors = ["err"], ScatterFactor = 2 });
        Assert.Equal(Small.Fit(Options).Quantile(0.16).Values, withErrors.Quantile(1 - 0.84).Values);
        Assert.Contains(withErrors.Warnings, warning => warning.Contains("those of the observed values"));
    }

    [Fact]
    public void EachPointSaysHowFarItsQuantileCanBeTrusted()
    {
        Table table = Small.With("x", x => x > 1.5 ? 9 : x);
        FitResult fit =
            table.Fit(Options with { Bins = null, Width = 0.1, Grid = [1, -0.05, 5, 9], Quantiles = [0.01, 0.5] });
        PointStatus[] others = [PointStatus.Extrapolated, PointStatus.Empty, PointStatus.Singular];
        Assert.Equal([PointStatus.Ok, .. others], fit.Quantile(0.5).Statuses);
        Assert.Equal([PointStatus.Sparse, .. others], fit.QuantileSlope(0.01).Statuses);
        Assert.Equal([true, true, false, false], fit.Quantile(0.01).Upper.Select(double.IsFinite));
        Assert.Contains("n_kish of 1,000", Assert.Single(fit.Warnings, warning => warning.Contains("quantile")));
    }

    [Fact]
    public void TheOtherCurvesAreUnchangedAndASavedResultKeepsAll()
    {
        FitOptions options = Options with { Y = ["y", "y2"] };
        Analysis analysis = Large.Analyze(options, new() { Densities = true, Residuals = new() });
        FitResult fit = analysis.Fits[0], plain = Large.Analyze(options with { Quantiles = null }, new()).Fits[0];
        Assert.Equal(
            plain.Curves.Select(curve => curve.Upper),
            fit.Curves.Where(curve => curve.Probability is null).Select(curve => curve.Upper));
        Assert.Equal(plain.Run.Readings + 1, fit.Run.Readings);

        var file = new MemoryStream();
        analysis.Save(file);
        FitResult loaded = Analysis.Load(new MemoryStream(file.ToArray())).Fits[0];
        Tolerance.SameValues(fit, loaded);
        Assert.Equal("quantile_slope_0.5", loaded.QuantileSlope(0.5, "y2").Name);
        Tolerance.Close(Large.Fit(Options with { Y = ["y2"] }).Quantile(0.5).Values, loaded.Quantile(0.5, "y2").Values);
    }

    [Fact]
    public void ValuesDependOnNeitherTheSeedNorTheResampling()
    {
        IReadOnlyList<double> want = Large.Fit(Options).Quantile(0.16).Values;
        Table clustered = Large.With("err", Large.Map(row => row % 50));
        Assert.All(
            [Options with { Seed = -5 }, Options with { Bootstrap = 0 }, Options with { Cluster = "err", Seed = 3 }],
            options => Tolerance.Close(want, clustered.Fit(options).Quantile(0.16).Values));
    }

    [Fact]
    public async Task ThreadsRanksAndCheckpointsGiveOneResult()
    {
        FitOptions options =
            Options with { Resampling = Resampling.Grouped, Threads = 1, Grid = [0, 1, 1.9], Bins = null };
        Table table = Large.Where(row => Large["x"][row] < 1.5 || row % 10 == 0);
        FitResult want = table.Fit(options);
        Tolerance.Same(want, table.Catalog(chunkRows: 777).Fit(options with { Threads = 7 }));
        Assert.All(
            await ThreadTeam.Run(3, team => table.Catalog(chunkRows: 11_000).Fit(options with { Team = team })),
            result => Tolerance.Same(want, result));

        var saves = new List<byte[]>();
        var saving = new Checkpoint("job", Save) { Interval = TimeSpan.Zero, Patience = 0 };
        Tolerance.Same(want, table.Catalog(chunkRows: 30_000).Fit(options with { Checkpoint = saving }));
        Assert.InRange(saves.Count, 4, 8);
        foreach (byte[] save in saves)
        {
            var resumed = new Checkpoint("job", _ => { });
            resumed.Load(new MemoryStream(save));

            // With the last checkpoint, nothing beyond the first rows is read, so spoiling the rest changes nothing.
            Table read =
                save == saves[^1] ? table.With("y", table.Map(row => row < 40_000 ? table["y"][row] : 0)) : table;
            Tolerance.Same(want, read.Catalog(chunkRows: 30_000).Fit(options with { Checkpoint = resumed }));
        }

        void Save(Action<Stream> write)
        {
            var file = new MemoryStream();
            write(file);
            saves.Add(file.ToArray());
        }
    }

    [Theory]
    [InlineData("sweep")]
    [InlineData("split")]
    [InlineData("clustered split")]
    [InlineData("widths")]
    [InlineData("n_eff")]
    [InlineData("sorted")]
    public void EveryFitOfAnAnalysisBalancesTheScoresOfItsOwnRowsAndWidths(string kind)
    {
        Table table = kind == "sorted" ? Large.SortedBy("x") : Large.With("err", Large.Map(row => row % 50));
        FitOptions options = kind switch
        {
            "widths" => Options with { Widths = [0.05, 1, 30] },
            "n_eff" => Options with { EffectiveRows = 20_000 },
            "clustered split" => Options with { Cluster = "err" },
            _ => Options,
        };
        Analysis analysis = table.Analyze(options, new AnalysisOptions
        {
            Sweep = kind == "sweep" ? [0.3, 0.9] : null,
            Split = kind.EndsWith("split", StringComparison.Ordinal) ? new Split("x2") { Edges = [-1] } : null,
        });
        Assert.All(analysis.Fits, fit =>
        {
            (double low, double high) = fit.SubsetRange ?? (-99, 99);
            Table own = table.Where(row => table["x2"][row] >= low && table["x2"][row] < high);
            Assert.InRange(QuantileChecks.Imbalances(fit, [own["x"], own["y"], own["w"]]).Max(), 0, 0.25);
        });
    }

    [Fact]
    public void AScaleThatOutrunsTheFirstStripsIsSampledAgain()
    {
        Table table = Large.With("x", Large.Map(row => Large["x"][row] + (row % 3 == 0 ? 5000 : 0)));
        FitResult fit = table.Fit(Options with { Bins = 2, Resampling = Resampling.Grouped });
        Assert.InRange(QuantileChecks.Imbalances(fit, [table["x"], table["y"], table["w"]]).Max(), 0, 0.25);
    }

    [Fact]
    public void DebiasedQuantilesAreCubicsAtTheChosenWidths()
    {
        FitOptions options = Options with { Grid = [0.5, 1.5], Bins = null };
        FitResult debiased = Small.Fit(options with { Debias = true });
        FitResult cubic = Small.Fit(options with { Degree = 3, Widths = debiased.Widths });
        Tolerance.Close(cubic.QuantileSlope(0.5).Values, debiased.QuantileSlope(0.5).Values);
        Assert.All(debiased.Scales.Index(), point => Assert.Equal(
            1 + 3 * point.Item - point.Item * point.Item, debiased.Quantile(0.5).Values[point.Index],
            3 * debiased.Quantile(0.5).StandardErrors[point.Index]));
    }

    [Fact]
    public void ASubsetWithoutRowsDoesNotStopTheOthers()
    {
        Analysis analysis = Large.Analyze(Options, new() { Split = new Split("x2") { Edges = [0, 1e-9] } });
        Assert.Equal(
            [PointStatus.Ok, PointStatus.Empty, PointStatus.Ok],
            analysis.Fits.Select(fit => fit.Quantile(0.5).Statuses[1]));
    }
}
