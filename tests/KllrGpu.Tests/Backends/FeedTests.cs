using KllrGpu.Backends.Cpu;
using KllrGpu.Backends.Device;
using KllrGpu.Cells;
using KllrGpu.Execution;
using KllrGpu.Fitting;
using KllrGpu.Summaries;
using KllrGpu.Sums;

namespace KllrGpu.Tests.Backends;

/// <summary>Several threads that feed several devices.</summary>
public class FeedTests
{
    private static readonly Table Sample = Table.Sample(140_000, 6);

    [Theory]
    [InlineData("opencl", 1L << 30)]
    [InlineData("cuda", 1L << 30)]
    [InlineData("cuda", 1L << 15)]
    public void ARerunOnThreeDevicesGivesTheSameBits(string hardware, long memory)
    {
        // The totals of two points do not fit the smaller memory together, so the host keeps them.
        Catalog catalog = Sample.Pick([.. Enumerable.Range(0, memory > 1 << 20 ? Sample.Rows : 40_000)])
            .Catalog(chunkRows: 11_000);
        FitOptions options = Fits.Plain with { Method = Method.Direct, Bootstrap = 8, Bins = 2, Threads = 3 };
        options = memory > 1 << 20 ? options : options with { Y = ["y", "y2"], Moments = true, Width = 2 };
        FitOptions onThree = OnThree(options, hardware, memory);
        FitResult first = catalog.Fit(onThree), second = catalog.Fit(onThree);

        Tolerance.Same(catalog.Fit(options), first);
        Assert.Equal(first.Slope("y").Realization(7), second.Slope("y").Realization(7));
    }

    [Theory]
    [InlineData(5)]
    [InlineData(150)]
    public void DevicesDivideGroupedRealizations(int realizations)
    {
        FitOptions options = Fits.Plain with { Bootstrap = realizations, Resampling = Resampling.Grouped, Width = 1 };
        Tolerance.Same(Sample.Fit(options), Sample.Fit(OnThree(options, "cuda", 1 << 22)));
    }

    [Theory]
    [InlineData(Resampling.Grouped, 1)]
    [InlineData(Resampling.Poisson, 2)]
    public void ASummaryOnADeviceTakesOneReadingAndPoissonCountsAnother(Resampling resampling, int readings)
    {
        FitResult fit = Sample.Fit((Fits.Plain with { Bootstrap = 2, Resampling = resampling }).On("cuda"));

        Assert.Equal((Backend.Cuda, Method.Summary, readings), (fit.Run.Backend, fit.Run.Method, fit.Run.Readings));
    }

    [Theory]
    [InlineData(1e12, 2e12, 100_000, Backend.Cuda)]
    [InlineData(1e10, 2e10, 100_000, Backend.Cpu)]
    [InlineData(1e11, 64e11, 100_000, Backend.Cuda)]
    [InlineData(1e12, 2e12, 100, Backend.Cpu)]
    public void AutoSendsALongGroupedBootstrapToAFastGpu(double doubles, double floats, int realizations, Backend want)
    {
        // Only the choice is made, since the job itself would take the stand-in an hour.
        var card = new DeviceInfo(Backend.Cuda, 0, "card") { IsGpu = true, Rates = new(doubles, floats) };
        var plan = new FitPlan(Fits.Plain with { Bootstrap = realizations, FoundDevices = [card] });
        var workers = new Workers(1, default);
        var binning = new Binning(1, plan.Layout.Window, null);
        var summary = new CellSummary(new(new CellLayout(plan.Layout), binning, 64), new(plan.Layout.Model, 1));
        Cell[] cells = [.. Enumerable.Range(0, 1000).Select(cell =>
            new Cell(binning.Around(cell)) { Frame = summary.Pivot.Values, Sums = new double[21 * 64] })];
        var fit = new SolvedFit(plan, new SummaryMethod(summary.Holding(cells, summary.Loose), null, 0), null!, 0);

        Assert.Equal(want, BackendChoice.ForBootstrap(fit, workers, CpuBackend.Create(workers), []).Kind);
    }

    private static FitOptions OnThree(FitOptions options, string hardware, long memory)
    {
        options = options.On(hardware);
        IReadOnlyList<DeviceInfo> found = options.FoundDevices ?? DeviceFinder.Find(options.Backend);
        return options with
        {
            FoundDevices = [.. found.Select(device => device with { Memory = memory })],
            Devices = [.. Enumerable.Range(0, 3).Select(place => found[place % found.Count].Number)],
        };
    }
}
