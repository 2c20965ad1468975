using KllrGpu.Simulation;

namespace KllrGpu.Tests.Fitting;

public class JobTests
{
    private static readonly FitOptions Halos = new() { X = ["log_mass"], Y = ["log_gas"], Range = (11, 14) };

    [Fact]
    public void BadOptionsAreRefusedByName()
    {
        FitOptions plain = Fits.Plain;
        string[] names = [.. Enumerable.Range(0, 33).Select(i => $"c{i}")];
        (string Name, FitOptions Options)[] cases =
        [
            ("X", plain with { X = [] }),
            ("X", plain with { X = names[..17] }),
            ("Y", plain with { Y = names }),
            ("Y", plain with { Y = ["y", "y"] }),
            ("YErrors", plain with { YErrors = ["err", null] }),
            ("Width", plain with { Width = 0 }),
            ("Width", plain with { Width = double.NaN }),
            ("Widths", plain with { Widths = [1, 2] }),
            ("Widths", plain with { Widths = [1, 1, -1, 1, 1] }),
            ("Bins", plain with { Bins = 0 }),
            ("Bins", plain with { Bins = 10_001 }),
            ("Grid", plain with { Grid = [1] }),
            ("Grid", plain with { Bins = null, Grid = [double.NaN] }),
            ("Range", plain with { Range = (2, 1) }),
            ("Kernel", plain with { Kernel = (Kernel)7 }),
            ("MomentOrder", plain with { MomentOrder = 1 }),
            ("Bootstrap", plain with { Bootstrap = 100_001 }),
            ("Bootstrap", plain with { Bootstrap = -1 }),
            ("Percentiles", plain with { Percentiles = (84, 16) }),
            ("Threads", plain with { Threads = 0 }),
            ("Resampling", plain with { Method = Method.Direct, Resampling = Resampling.Grouped }),
            ("Memory", plain with { Bins = 10_000, Bootstrap = 100_000, Memory = 1L << 30 }),
        ];
        Table table = Table.Sample(10, 1);
        foreach (var (name, options) in cases)
        {
            Assert.Equal(name, Assert.Throws<OptionException>(() => table.Fit(options)).Option);
        }
    }

    [Fact]
    public void TheLargestModelRuns()
    {
        Table table = Table.Sample(300, 1);
        var random = new Random(2);
        string[] names = [.. Enumerable.Range(0, 47).Select(i => $"c{i}")];
        Array.ForEach(names, name => table[name] = table.Draw(random));
        FitOptions largest = Fits.Plain with { X = ["x", .. names[..15]], Y = names[15..] };
        QrReference.Check(table, table.Fit(largest with { Width = 1, Bins = 2, Bootstrap = 3 }));
    }

    [Theory]
    [InlineData(Method.Direct, FitStage.Fitting, "cpu512")]
    [InlineData(Method.Summary, FitStage.Fitting, "cpu512")]
    [InlineData(Method.Direct, FitStage.Fitting, "emulator")]
    [InlineData(Method.Direct, FitStage.Bootstrap, "cpu512")]
    [InlineData(Method.Summary, FitStage.Bootstrap, "cpu512")]
    public void AJobThatWouldTakeHoursGivesATimeLeftAndStopsWhenCancelled(
        Method method, FitStage stage, string hardware)
    {
        using var cancellation = new CancellationTokenSource();
        var reports = new List<FitProgress>();
        var progress = new Listener(report =>
        {
            reports.Add(report);
            if (report.Stage == stage && report.Remaining is not null)
            {
                cancellation.Cancel();
            }
        });
        var catalog = new HaloExample(stage == FitStage.Fitting ? 1L << 34 : 1_000_000, 0);
        FitOptions options =
            Halos.On(hardware) with { Method = method, Bootstrap = 100_000, Resampling = Resampling.Poisson };

        Assert.ThrowsAny<OperationCanceledException>(() => Kllr.Fit(catalog, options, progress, cancellation.Token));
        Assert.InRange(reports[^1].Fraction!.Value, 1e-9, 0.5);
        Assert.True(reports[^1].Remaining > TimeSpan.Zero);
    }

    [Fact]
    public void ProgressEndsAtOneOnTheCallingThread()
    {
        var reports = new List<(FitProgress Report, int Thread)>();
        var progress = new Listener(report => reports.Add((report, Environment.CurrentManagedThreadId)));
        var catalog = new HaloExample(600_000, 0);
        Kllr.Fit(catalog, Halos with { Bootstrap = 64 }, progress, TestContext.Current.CancellationToken);

        Assert.Equal(("Bootstrap 100%", TimeSpan.Zero), (reports[^1].Report.ToString(), reports[^1].Report.Remaining));
        Assert.All(reports, report => Assert.Equal(Environment.CurrentManagedThreadId, report.Thread));
    }

    [Fact]
    public void ACatalogThatChangesBetweenPassesIsRefused()
    {
        int passes = 0;
        Catalog shifting =
            Catalog.FromChunks(Enumerable.Range(0, 1).Select(_ => Table.Sample(40_000, passes++).Catalog()));
        Refusal.Says<CatalogException>("must not change", () => shifting.Fit(Fits.Plain with { Bootstrap = 2 }));
    }
}
