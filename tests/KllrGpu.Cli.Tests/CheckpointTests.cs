using System.Diagnostics;

namespace KllrGpu.Cli.Tests;

public class CheckpointTests(Halos halos) : IClassFixture<Halos>
{
    private static readonly (string, string) Often = ("KLLR_CHECKPOINT_SECONDS", "0");

    private string Fit =>
        $"fit {halos["a.*"]} {halos["one.npy"]} --x log_mass --y log_gas --bins 9 --bootstrap 32 --method direct "
        + "--split log_temperature --split-bins 2 --clip 3";

    [Fact]
    public void ARunThatIsKilledAtAnyMomentResumesToTheSameResult()
    {
        using var folder = new TempFolder();
        string line = $"{Fit} --checkpoint '{folder["state"]}' --out '{folder["fit.csv"]}'";
        string want = Run.Of(Fit).Succeeded().Output;
        var clock = Stopwatch.StartNew();
        Run.Finish(Run.Start(line, Often)).Succeeded();
        TimeSpan whole = clock.Elapsed;
        var random = new Random(1);
        int resumed = 0;
        for (int killed = 0, trial = 0; killed < 20; trial++)
        {
            Assert.InRange(trial, 0, 100);
            File.Delete(folder["fit.csv"]);
            using Process process = Run.Start(line, Often);
            if (!process.WaitForExit(whole * random.NextDouble()))
            {
                process.Kill();
                process.WaitForExit();
                killed++;
                resumed += Run.Of(line).Succeeded().Error.Contains("resumed from") ? 1 : 0;
            }

            Run.AssertSameResult(want, File.ReadAllText(folder["fit.csv"]));
            Assert.False(File.Exists(folder["state"]));
        }

        TestContext.Current.TestOutputHelper!.WriteLine($"{resumed} of 20 had a checkpoint to resume from");
        Assert.InRange(resumed, 3, 20);
    }

    [Fact]
    public void ChangedOptionsOrInputAndOtherFilesAreNoticedAndLeftAlone()
    {
        using var folder = new TempFolder();
        File.Copy(halos["one.npy"].Trim('\''), folder["rows.npy"]);
        string line = $"fit '{folder["rows.npy"]}' --x log_mass --y log_gas --method direct --bootstrap 100000 "
            + $"--checkpoint '{folder["state"]}'";
        byte[] saved = KilledAfterSaving(line, folder["state"]);

        Assert.Contains("the options changed", Run.Of($"{line} --seed 1").Error);
        Assert.Contains("the options changed", Run.Of($"{line} --where 'log_mass > 12'").Error);
        File.SetLastWriteTimeUtc(folder["rows.npy"], DateTime.UnixEpoch);
        Assert.Contains("the input changed", Run.Of(line).Error);
        Assert.Equal(saved, File.ReadAllBytes(folder["state"]));

        File.WriteAllBytes(folder["state"], saved[..^1]);
        Assert.Contains("checkpoint is damaged", Run.Of(line).Error);
        folder.Write("state", "my notes");
        Assert.Contains("not a checkpoint", Run.Of(line).Error);
        Assert.Equal("my notes", File.ReadAllText(folder["state"]));
        Assert.Contains("is a pipe", Run.Of($"fit - --x x --y y --checkpoint '{folder["other"]}'").Error);
    }

    [Fact]
    public void AFullDiskLeavesTheCheckpointAndTheOutputAsTheyWere()
    {
        Assert.SkipUnless(OperatingSystem.IsLinux(), "Limits the size of files with ulimit.");
        using var folder = new TempFolder();
        string line = $"{Fit} --checkpoint '{folder["state"]}' --out '{folder.Write("fit.csv", "kept")}'";
        byte[] saved = KilledAfterSaving(line, folder["state"]);

        // No write gets past 512 bytes. The runtime's double mapping of code is a file too, so it is turned off.
        Run full = Run.Finish(Run.Launch(
            ["sh", "-c", "trap '' XFSZ; ulimit -f 1; exec \"$@\"", "sh"], line, Often,
            ("DOTNET_EnableWriteXorExecute", "0")));

        Assert.Equal(1, full.Code);
        Assert.Contains("Cannot write", full.Error);
        Assert.Equal(saved, File.ReadAllBytes(folder["state"]));
        Assert.Equal("kept", File.ReadAllText(folder["fit.csv"]));
        Assert.Equal(2, Directory.GetFiles(folder.Root).Length);
        Assert.Contains("resumed from", Run.Of(line).Succeeded().Error);
    }

    private static byte[] KilledAfterSaving(string line, string checkpoint)
    {
        using Process process = Run.Start(line, Often);
        Assert.True(SpinWait.SpinUntil(() => File.Exists(checkpoint), 60_000));
        process.Kill();
        process.WaitForExit();
        return File.ReadAllBytes(checkpoint);
    }
}
