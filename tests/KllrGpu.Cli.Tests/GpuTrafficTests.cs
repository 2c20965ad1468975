namespace KllrGpu.Cli.Tests;

/// <summary>What passes between the host and its GPUs, by the stand-in driver's log.</summary>
public sealed class GpuTrafficTests : IDisposable
{
    private readonly TempFolder _folder = new();

    public void Dispose() => _folder.Dispose();

    [Fact]
    public void FourGpusAllHaveWorkQueuedAtOnce()
    {
        // The driver runs no kernel until they have, so a host that waited for each GPU in turn would fail.
        string[] log = Fit("--method direct --bootstrap 8", "0 1 2 3", "GPUS=4 MEET=4", 300_000);

        Assert.Contains(log, line => line.EndsWith("busy=4", StringComparison.Ordinal));
    }

    [Fact]
    public void GroupedRealizationsComeBackOnlyAsSolutions()
    {
        string[] log = Fit("--resampling grouped --bootstrap 64", "0", "DOUBLES=1e11 FLOATS=64e11", 40_000);

        Assert.Single(log, line => line.StartsWith("download", StringComparison.Ordinal));
    }

    /// <summary>Checks a bootstrap that auto sends to the GPUs against the CPU's, and gives the log.</summary>
    private string[] Fit(string flags, string devices, string gpus, int rows)
    {
        Run.Of($"simulate --model halos --rows {rows} --out {_folder["halos.npy"]}").Succeeded();
        string fit = $"fit {_folder["halos.npy"]} --x log_mass --y log_gas --grid 11.3 11.6 --threads 2 {flags}";
        Run run = Run.Finish(
            Run.Start($"{fit} --device {devices}", [.. StandIn.Gpus(gpus), ("STAND_IN_LOG", _folder["log"])]));

        Assert.Contains("realizations, cuda", run.Succeeded().Error);
        Run.AssertSameResult(Run.Of($"{fit} --backend cpu").Succeeded().Output, run.Output);
        return File.ReadAllLines(_folder["log"]);
    }
}
