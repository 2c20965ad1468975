using System.Runtime.InteropServices;

namespace KllrGpu.Cli.Tests;

/// <summary>What a first user of a GPU may meet. A process loads one driver, so each case has its own.</summary>
public sealed class CudaTests : IDisposable
{
    private const string Fit = "fit $ --x x --y y1 --bins 3 --bootstrap 8 --resampling poisson --method direct";
    private const string Check = "devices --check --backend cuda";

    private static readonly Lazy<string> OnCpu = new(() => Run.Of($"{Fit} --backend cpu").Succeeded().Output);

    private readonly TempFolder _folder = new();

    private string[] Log => File.ReadAllLines(_folder["log"]);

    public void Dispose() => _folder.Dispose();

    [Fact]
    public void OnWslTheDriverIsFoundAndAFitRuns()
    {
        (string, string)[] wsl = [("LD_PRELOAD", StandIn.File("wsl.so")), ("LD_LIBRARY_PATH", "")];
        AssertRanOn("cuda", With(wsl, $"{Fit} --backend cuda"));
    }

    [Fact]
    public void OnWslWithoutAGpuAutoRunsOnTheCpuAndNotOnPocl()
    {
        Run run = With([.. Gpus("GPUS=0"), ("LD_PRELOAD", StandIn.File("wsl.so"))], $"{Fit} --device 0");

        AssertRanOn("cpu", run);
        Assert.Contains("warning: Device 0 cannot be used: NVIDIA's driver finds no GPU", run.Error);
    }

    [Fact]
    public void TheToolkitsStubDoesNotHideTheDriver()
    {
        string stub = StandIn.File("toolkit");
        Run beside = With([("LD_LIBRARY_PATH", $"{stub}:{StandIn.File("cuda")}")], "devices --backend cuda");
        Assert.Matches(@"\ncuda +0 +Stand-in sm_80 +1\.0 GiB +usable", beside.Succeeded().Output);

        if (!NativeLibrary.TryLoad("libcuda.so.1", out _))
        {
            Run alone = With([("LD_LIBRARY_PATH", stub)], "devices --backend cuda");
            Assert.Contains($"only the toolkit's stub {stub}/libcuda.so", alone.Output);
        }
    }

    [Theory]
    [InlineData(802, "nvidia-fabricmanager")]
    [InlineData(803, "kernel module")]
    public void ADriverThatDoesNotStartIsReportedWithItsError(int error, string remedy)
    {
        Run run = With(Gpus($"FAIL=cuInit:1:{error}"), Check);

        Assert.Equal(1, run.Code);
        Assert.Matches($@"did not start \(error {error}: stand-in error {error}\).*{remedy}", run.Output);
        Assert.Contains($"CUDA driver: {StandIn.File("cuda/libcuda.so.1")}, for CUDA 12.8", run.Output);
    }

    [Fact]
    public void WhereCudaDoesNotStartItsDeviceNumbersGoToNoOtherBackend()
    {
        Run auto = With(Gpus("FAIL=cuInit:1:803"), $"{Fit} --device 0");
        AssertRanOn("cpu", auto);
        Assert.Matches("warning: .*error 803.*The CPU took over", auto.Error);

        Run named = With(Gpus("FAIL=cuInit:1:803"), $"{Fit} --backend cuda");
        Assert.Equal((1, ""), (named.Code, named.Output));
        Assert.Contains("error 803", named.Error);
    }

    [Fact]
    public void TheCheckPrintsWhatABugReportNeeds()
    {
        (string, string)[] machine = Gpus("SM=89 DOUBLES=645e9 FLOATS=41000e9 UNKNOWN=div.s32");
        Run run = With([.. machine, ("CUDA_VISIBLE_DEVICES", "0")], Check);

        Assert.Equal(1, run.Code);
        Assert.All(
            [
                @"\nkllr \d.*, ILGPU 1\.5\.3, \.NET .* on linux", @"\nkernel: Linux version",
                @"\nCUDA_VISIBLE_DEVICES=0\n", @"\ncuda \(Stand-in sm_89\): FAILED\n  device 0: SM_89, PTX \d",
                @"multiply-adds: 64\d G/s of doubles, \d\d,\d\d\d G/s of floats",
                @"Kernel did not compile: .*CUDA_ERROR_INVALID_PTX", @"stand-in: unknown instruction 'div\.s32'",
            ],
            pattern => Assert.Matches(pattern, run.Output));
    }

    [Fact]
    public void TheFasterGpuIsFoundByMeasuringAndNotByItsArchitecture()
    {
        // Failing the first upload shows which was picked, and spares compiling the fit's kernels.
        Run run = With(Gpus("GPUS=3 SM=80,89 DOUBLES=1e11,3e11 FAIL=cuMemcpyAsync:1:1"), $"{Fit} --backend cuda");

        Assert.Contains("The device 'Stand-in sm_89' failed", run.Error);
        Assert.Equal(["context gpu=0", "context gpu=1"], Log.Where(line => line.StartsWith('c')));
    }

    [Fact]
    public void MigSlicesAreListedApartAndRanksTakeOneEach()
    {
        (string, string)[] slices = Gpus("GPUS=2 BUS=7");
        Assert.Matches(@"\ncuda +0 .*usable\ncuda +1 .*usable", With(slices, "devices --backend cuda").Output);

        Run run = Run.Finish(MpiTests.Start("mpich", 2, $"{Fit} --device 0 1", slices));
        AssertRanOn("cuda", run);
        Assert.Equal(["context gpu=0", "context gpu=1"], Log.Where(line => line.StartsWith('c')).Order());
    }

    [Fact]
    public void AGpuWithLittleFreeMemoryTakesSmallerBatches()
    {
        AssertRanOn("cuda", With(Gpus("FREE_MIB=1"), $"{Fit} --backend cuda"));
        Assert.Contains(Log, line => line.StartsWith("full", StringComparison.Ordinal));
    }

    [Theory]
    [InlineData("cuCtxCreate_v2:1:46", "stand-in error 46")]
    [InlineData("cuMemAlloc_v2:3:700", "CUDA_ERROR_ILLEGAL_ADDRESS")]
    [InlineData("cuLaunchKernel:2:702", "CUDA_ERROR_LAUNCH_TIMEOUT")]
    public void UnderAutoTheCpuTakesOverFromAFailedGpu(string failure, string cause)
    {
        Run run = With(Gpus($"FAIL={failure}"), $"{Fit} --device 0");

        AssertRanOn("cpu", run);
        Assert.Matches($"warning: The device 'Stand-in sm_80' failed: .*{cause}.* The CPU took over", run.Error);
    }

    [Fact]
    public void UnderANamedBackendAFailedGpuEndsTheRun()
    {
        Run run = With(Gpus("FAIL=cuStreamSynchronize:2:719"), $"{Fit} --backend cuda");

        Assert.Equal((1, ""), (run.Code, run.Output));
        Assert.Matches("error: The device 'Stand-in sm_80' failed: .*CUDA_ERROR_LAUNCH_FAILED", run.Error);
    }

    private static Run With((string, string)[] environment, string line) => Run.Finish(Run.Start(line, environment));

    private static void AssertRanOn(string hardware, Run run)
    {
        Assert.Contains($"realizations, {hardware}", run.Succeeded().Error);
        Run.AssertSameResult(OnCpu.Value, run.Output);
    }

    private (string, string)[] Gpus(string settings) => [.. StandIn.Gpus(settings), ("STAND_IN_LOG", _folder["log"])];
}
