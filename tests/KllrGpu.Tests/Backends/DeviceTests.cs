using KllrGpu.Backends;
using KllrGpu.Backends.Device;

namespace KllrGpu.Tests.Backends;

public class DeviceTests
{
    [Theory]
    [InlineData("emulator", Method.Direct, Resampling.Poisson)]
    [InlineData("opencl", Method.Direct, Resampling.Poisson)]
    [InlineData("opencl", Method.Summary, Resampling.Poisson)]
    [InlineData("emulator", Method.Summary, Resampling.Grouped)]
    [InlineData("opencl", Method.Summary, Resampling.Grouped)]
    public void ASmallDeviceTakesManyLaunchesToTheSameRealizations(string hardware, Method method, Resampling resampling)
    {
        Table table = Table.Sample(70_000, 1);
        FitOptions options = Fits.Plain with { Method = method, Resampling = resampling, Bootstrap = 40, Bins = 3, Y = ["y", "y2"] };
        FitOptions onDevice = options.On(hardware);
        DeviceInfo device = onDevice.Device ?? DeviceFinder.Find(onDevice.Backend)[0];
        FitResult got = table.Fit(onDevice with { Device = device with { Memory = 4 << 20 } });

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
                    covered.AddRange(Enumerable.Range(piece.Start, piece.Count).Select(row => (piece.Frame, run.Target, row)));
                }
            }
        }

        Assert.Equal(segments.SelectMany(s => Enumerable.Range(s.Start, s.Count).Select(row => (s.Frame, s.Target, row))), covered.Order());
    }

    [Fact]
    public void ANamedBackendNeverFallsBack()
    {
        FitOptions options = Fits.Plain with { Backend = Backend.Cuda };
        Assert.DoesNotContain(DeviceFinder.Find(Backend.Cuda), device => device.Name.Contains("emulator"));
        var missing = new DeviceInfo(Backend.Cuda, 0, "Old card") { Memory = 1, Problem = "it has no double precision" };

        var error = Assert.Throws<DeviceException>(() => Table.Sample(10, 1).Fit(options with { Device = missing }));
        Assert.Equal("No Cuda device can be used: for Old card, it has no double precision.", error.Message);
    }

    [Fact]
    public void AutoPicksOnlyAUsableCardThatIsFaster()
    {
        DeviceInfo pocl = new(Backend.OpenCL, 0, "on the CPU"), card = new(Backend.Cuda, 0, "card") { Rate = 1e12 };
        DeviceInfo[] devices = [pocl, card, card with { Rate = 1e13, Problem = "broken" }];

        Assert.Equal(card, BackendChoice.Fastest(devices, 1e11));
        Assert.Null(BackendChoice.Fastest(devices, 2e12));
    }

    [Fact]
    public void TheCheckPassesOnOpenCL() =>
        Assert.InRange(DeviceCheck.Run(Hardware.OpenCL(), TestContext.Current.CancellationToken).Error, 0, 1);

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
