using KllrGpu.Backends.Device;
using KllrGpu.Rows;

namespace KllrGpu.Tests.Backends;

public class DeviceTests
{
    [Theory]
    [InlineData("emulator", Method.Direct, Resampling.Poisson)]
    [InlineData("opencl", Method.Direct, Resampling.Poisson)]
    [InlineData("opencl", Method.Summary, Resampling.Poisson)]
    [InlineData("emulator", Method.Summary, Resampling.Grouped)]
    [InlineData("opencl", Method.Summary, Resampling.Grouped)]
    [InlineData("cuda", Method.Direct, Resampling.Poisson)]
    [InlineData("cuda", Method.Summary, Resampling.Poisson)]
    [InlineData("cuda", Method.Summary, Resampling.Grouped)]
    public void ASmallDeviceTakesManyLaunchesToTheSameRealizations(
        string hardware, Method method, Resampling resampling)
    {
        Table table = Table.Sample(70_000, 1);
        FitOptions options =
            Fits.Plain with { Method = method, Resampling = resampling, Bootstrap = 40, Bins = 3, Y = ["y", "y2"] };
        FitOptions onDevice = options.On(hardware);
        DeviceInfo device = (onDevice.FoundDevices ?? DeviceFinder.Find(onDevice.Backend))[0];
        FitResult got = table.Fit(onDevice with { FoundDevices = [device with { Memory = 4 << 20 }] });

        Assert.Equal(onDevice.Backend, got.Run.Backend);
        Tolerance.Same(table.Fit(options), got);
    }

    [Fact]
    public void LaunchesCoverEachRowOnceWithinTheirLimits()
    {
        Segment[] segments = [new(0, 1000, 0, 3), new(0, 1000, 1, 2), new(1000, 1, 2, 1), new(1005, 300, 3, 0)];
        var plan = new LaunchPlan(segments, pieceSize: 32, mostPieces: 5, stretch: 256);

        var covered = new List<(int Frame, int Target, int Row)>();
        foreach (Launch launch in plan.Launches)
        {
            Assert.InRange(launch.Pieces, 1, 5);
            foreach (var run in plan.Runs.AsSpan(launch.FirstRun, launch.Runs))
            {
                foreach (var piece in plan.Pieces.AsSpan(launch.FirstPiece + run.First, run.Count))
                {
                    Assert.InRange(piece.Start, launch.FirstRow, launch.FirstRow + launch.Rows - piece.Count);
                    covered.AddRange(
                        Enumerable.Range(piece.Start, piece.Count).Select(row => (piece.Frame, run.Target, row)));
                }
            }
        }

        Assert.Equal(
            segments.SelectMany(s => Enumerable.Range(s.Start, s.Count).Select(row => (s.Frame, s.Target, row))),
            covered.Order());
    }

    [Theory]
    [InlineData("emulator")]
    [InlineData("opencl")]
    [InlineData("cuda")]
    public void TwoDevicesGiveTheResultOfOne(string hardware)
    {
        Table table = Table.Sample(100_000, 2);
        FitOptions options = (Fits.Plain with { Method = Method.Direct, Bootstrap = 8, Bins = 2 }).On(hardware);
        FitResult two = table.Fit(options with { Devices = [0, options.FoundDevices?[^1].Number ?? 0] });

        Assert.Contains(" + ", two.Run.Device);
        Tolerance.Same(table.Fit(options), two);
    }

    [Theory]
    [InlineData(Method.Direct, Resampling.Poisson)]
    [InlineData(Method.Summary, Resampling.Poisson)]
    [InlineData(Method.Summary, Resampling.Grouped)]
    public void FailedAllocationsMeanSmallerBatches(Method method, Resampling resampling)
    {
        Table table = Table.Sample(34_000, 3);
        FitOptions options =
            Fits.Plain with { Method = method, Resampling = resampling, Bootstrap = 70, Bins = 3, Width = 0.5 };
        int allocations = 0, failures = 0;
        DeviceSession.BeforeAllocating.Value = bytes =>
        {
            if (++allocations is 3 or 25 or 60 || bytes > 3 << 20)
            {
                failures++;
                throw new InsufficientMemoryException();
            }
        };

        Tolerance.Same(table.Fit(options), table.Fit(options.On("opencl")));
        Assert.InRange(failures, 3, 10);
    }

    [Fact]
    public void UnderAutoAFailedCardMeansAWarningAndTheCpu()
    {
        Table table = Table.Sample(40_000, 4);
        FitOptions options = Fits.Plain with { Bootstrap = 8 };
        FitOptions onCard = options with { Devices = [0], FoundDevices = DeviceFinder.Find(Backend.Emulator) };
        FitResult working = table.Fit(onCard);
        int allocations = 0;
        DeviceSession.BeforeAllocating.Value = _ =>
        {
            if (++allocations >= 14)
            {
                throw new InsufficientMemoryException();
            }
        };
        FitResult failed = table.Fit(onCard);

        Assert.Equal((Backend.Emulator, Backend.Cpu), (working.Run.Backend, failed.Run.Backend));
        Assert.Contains(failed.Warnings, warning => warning.Contains("The CPU took over"));
        Tolerance.Same(working, failed);
        Refusal.Says<DeviceException>("too little free memory", () => table.Fit(options.On("emulator")));
    }

    [Theory]
    [InlineData("opencl")]
    [InlineData("cuda")]
    public void TheCheckPasses(string hardware)
    {
        DeviceInfo device = Fits.Plain.On(hardware).FoundDevices![0];
        Assert.InRange(DeviceCheck.Run(device, TestContext.Current.CancellationToken).Error, 0, 1);
    }

    [Fact]
    public void TheCheckSeesADifferenceInOneRealizationOrValue()
    {
        Table table = Table.Sample(500, 1);
        FitOptions options = Fits.Plain with { Bootstrap = 3 };
        FitResult want = table.Fit(options);

        Assert.Equal(0, DeviceCheck.Difference(want, want));
        Assert.True(DeviceCheck.Difference(table.Fit(options with { Seed = 1 }), want) > 1);
        Assert.True(DeviceCheck.Difference(table.With("y", y => y * (1 + 1e-7)).Fit(options), want) > 1);
        Assert.True(DeviceCheck.Difference(table.With("x", _ => 1).Fit(options), want) > 1);
    }
}
