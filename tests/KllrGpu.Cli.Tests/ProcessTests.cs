using System.Diagnostics;

namespace KllrGpu.Cli.Tests;

/// <summary>What only a process of its own can show.</summary>
public class ProcessTests
{
    [Fact]
    public void StandardInputFitsLikeTheFileInAGermanLocale()
    {
        using Process process = Run.Start("fit - --x x --y y1 --width 0.2", ("LC_ALL", "de_DE.UTF-8"));
        process.StandardInput.Write(File.ReadAllText(Run.Simulated));
        process.StandardInput.Close();
        Assert.Equal(Run.Of("fit $ --x x --y y1").Output, Run.Finish(process).Succeeded().Output);
    }

    [Theory]
    [InlineData("cpu", false)]
    [InlineData("auto", false)]
    [InlineData("emulator", true)]
    public void ILGPUIsLoadedOnlyForADeviceAndNothingThatDrawsWithoutFigures(string backend, bool loaded)
    {
        Assert.SkipUnless(OperatingSystem.IsLinux(), "Reads the process's map of memory.");

        // The output is far larger than a pipe, so the process waits, with its fit done, until that is read.
        using Process process = Run.Start($"fit $ --x x --y y1 --bins 2000 --bootstrap 0 --backend {backend}");
        process.StandardOutput.ReadLine();
        string maps = File.ReadAllText($"/proc/{process.Id}/maps");

        Assert.Equal(0, Run.Finish(process).Code);
        Assert.Contains("KllrGpu.Kernels.dll", maps);
        Assert.Equal(loaded, maps.Contains("ILGPU.dll"));
        Assert.DoesNotMatch(@"KllrGpu\.Plots\.dll|ScottPlot|Skia", maps);
    }

    [Fact]
    public void AnInterruptExitsWith130AndLeavesNoFile()
    {
        Assert.SkipWhen(OperatingSystem.IsWindows(), "Sends a POSIX signal.");
        using var folder = new TempFolder();
        using Process process = Run.Start($"simulate --rows 1e9 --out '{folder["big.csv"]}'");
        var written = new DirectoryInfo(folder.Root);
        Assert.True(SpinWait.SpinUntil(() => written.GetFiles().Any(file => file.Exists && file.Length > 0), 60_000));

        // A shell that starts tests in the background makes them ignore SIGINT. The tool treats both alike.
        Process.Start("sh", ["-c", $"kill -TERM {process.Id}"]).WaitForExit();
        Run run = Run.Finish(process);
        Assert.Equal(130, run.Code);
        Assert.EndsWith("kllr: interrupted\n", run.Error);
        Assert.Empty(Directory.GetFileSystemEntries(folder.Root));
    }
}
