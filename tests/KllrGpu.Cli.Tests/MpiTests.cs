using System.Diagnostics;

namespace KllrGpu.Cli.Tests;

public class MpiTests(Halos halos) : IClassFixture<Halos>
{
    public static TheoryData<string> Launchers => ["openmpi", "mpich"];

    public static MatrixTheoryData<string, int> Teams => new(["openmpi", "mpich"], [1, 2, 3]);

    [Theory]
    [MemberData(nameof(Teams))]
    public void RanksGiveTheResultOfOneProcess(string mpi, int ranks)
    {
        // With three ranks, the two files are shared and the second reader of the first gets nothing.
        AssertSame(mpi, ranks, $"{halos["a.*"]} {Halos.Columns} --moments");
        AssertSame(mpi, ranks, $"{halos["one.npy"]} {Halos.Columns} --resampling grouped");
    }

    [Theory]
    [InlineData("tiny.*", "--split log_temperature --split-bins 2 --clip 3")]
    [InlineData("a.*", "--method direct --range 9.81 16 --weight log_temperature --cluster log_temperature")]
    [InlineData("a.*", "--split log_temperature --split-bins 3 --split-mode residuals --clip 3 --n-eff 300")]
    [InlineData("a.*", "--kernel tophat --width auto --split log_temperature --split-edges 5.7 --resampling grouped")]
    [InlineData("a.*", "--width 0.1 0.4 --y 1e-7*log_gas+sqrt(log_mass) --proxy --simultaneous")]
    [InlineData("a.*", "--quantiles 0.16 0.5 --width 0.5")]
    [InlineData("a.*", "--debias --split log_temperature --split-bins 2")]
    public void OptionsThatNeedSeveralPassesWork(string files, string options) =>
        AssertSame("mpich", 3, $"{halos[files]} {Halos.Columns} {options}");

    [Fact]
    public void RanksThatAreShortOfMemorySliceThePointsAlike() => AssertSame(
        "mpich", 2,
        $"{halos["a.*"]} --x log_mass --y log_gas --bins 150 --bootstrap 600 --simultaneous --memory 70M --width 0.5");

    [Fact]
    public void ASavedResultCountsEveryRanksRows()
    {
        using var folder = new TempFolder();
        string line = $"fit {halos["a.*"]} {Halos.Columns} --out '{folder["fit.json"]}'";
        Run.Finish(Start("mpich", 2, line)).Succeeded();
        using FileStream saved = File.OpenRead(folder["fit.json"]);
        Analysis analysis = Analysis.Load(saved);

        Assert.Equal((69_000, 69_000), (analysis.Fits[0].Run.RowsUsed, analysis.Fits[0].Distributions[1].Count));
        Assert.InRange(analysis.Densities[0].Counts.Sum(), 68_900, 69_000);
    }

    [Theory]
    [MemberData(nameof(Launchers))]
    public void RanksDrawTheFiguresOfOneProcessAndPrintPlainCsv(string mpi)
    {
        using var folder = new TempFolder();
        string line = $"fit {halos["a.*"]} {Halos.Columns} --moments --plot-format svg --plot";
        Run one = Run.Of($"{line} '{folder["one"]}'").Succeeded();
        Run ranks = Run.Finish(Start(mpi, 2, $"{line} '{folder["ranks"]}'", ("TERM", "xterm"))).Succeeded();

        Assert.StartsWith("subset,width,", ranks.Output);
        Run.AssertSameResult(one.Output, ranks.Output);
        Assert.Single(ranks.Error.Split('\n'), said => said.Contains("figures in"));
        Assert.All(
            ["summary.svg", "moments.svg", "covariance.svg", "correlation.svg", "residuals.svg"],
            name => Assert.Equal(Run.ReadSvg(folder[$"one/{name}"]), Run.ReadSvg(folder[$"ranks/{name}"])));
    }

    [Fact]
    public void ABadFlagOfFiguresEndsEveryRank()
    {
        using var folder = new TempFolder();
        Run run = Run.Finish(Start("mpich", 2, $"fit $ --x x --y y1 --plot '{folder["figures"]}' --label y9=gas"));

        Assert.Equal(2, run.Code);
        Assert.Empty(Directory.GetFileSystemEntries(folder.Root));
    }

    [Theory]
    [MemberData(nameof(Launchers))]
    public void ABadFileOnOneRankEndsTheJobWithoutOutput(string mpi)
    {
        using var folder = new TempFolder();
        Run.Of($"simulate --rows 40000 --out '{folder["0.csv"]}'").Succeeded();
        string goodRows = string.Concat(Enumerable.Repeat("1,2,3,4\n", 400_000));
        folder.Write("1.csv", File.ReadAllText(folder["0.csv"]) + goodRows + "1,oops,3,4\n");
        Run run = Run.Finish(Start(mpi, 2, $"fit '{folder["?.csv"]}' --x x --y y1 --out '{folder["fit.csv"]}'"));

        Assert.NotEqual(0, run.Code);
        Assert.Matches(@"kllr \(rank 1\): error: .*1\.csv", run.Error);
        Assert.Equal(2, Directory.GetFiles(folder.Root).Length);
    }

    [Theory]
    [MemberData(nameof(Launchers))]
    public void AKilledRankEndsTheJobWithoutOutput(string mpi)
    {
        using var folder = new TempFolder();
        string line = $"fit {halos["one.npy"]} --x log_mass --y log_gas --method direct --bootstrap 100000 "
            + $"--out '{folder["fit.csv"]}'";

        // The second rank notes its process number, and its checkpoint shows that it is at work.
        string[] noting =
            ["sh", "-c", $"echo $$ > '{folder.Root}'/pid.${{PMI_RANK:-$OMPI_COMM_WORLD_RANK}}; exec \"$@\"", "sh"];
        using Process job =
            Run.Launch([.. Launcher(mpi, 2), .. noting], $"{line} --mpi --checkpoint '{folder["state"]}'");
        Assert.True(SpinWait.SpinUntil(() => File.Exists(folder["state.1"]) || job.HasExited, 60_000));
        Process.GetProcessById((int)Run.Number(File.ReadAllText(folder["pid.1"]))).Kill();

        Assert.NotEqual(0, Run.Finish(job).Code);
        Assert.False(File.Exists(folder["fit.csv"]));
    }

    [Theory]
    [InlineData("openmpi", "libmpich.so.12")]
    [InlineData("mpich", "libmpi.so.40")]
    public void TheWrongLibraryForTheLauncherIsRefused(string mpi, string library)
    {
        Array.ForEach(["openmpi", "mpich"], each => Launcher(each, 1));
        using var folder = new TempFolder();
        string line = $"fit $ --x x --y y1 --out '{folder["fit.csv"]}'";
        Run run = Run.Finish(Start(mpi, 2, line, ("KLLR_MPI_LIBRARY", library)));

        Assert.NotEqual(0, run.Code);
        Assert.Contains("belongs to another MPI", run.Error);
        Assert.Empty(Directory.GetFiles(folder.Root));
    }

    private static void AssertSame(string mpi, int ranks, string arguments)
    {
        using var folder = new TempFolder();
        Run run = Run.Finish(Start(mpi, ranks, $"fit {arguments} --out '{folder["fit.csv"]}'")).Succeeded();

        Assert.Single(run.Error.Split('\n'), line => line.Contains($" on {ranks} rank"));
        Run.AssertSameResult(Run.Of($"fit {arguments}").Succeeded().Output, File.ReadAllText(folder["fit.csv"]));
    }

    /// <summary>A lone Open MPI process starts no daemon, so these tests stay on this machine's loopback.</summary>
    internal static Process Start(string mpi, int ranks, string line, params (string, string)[] environment) =>
        Run.Launch(
            Launcher(mpi, ranks), $"{line} --mpi",
            [("OMPI_MCA_ess_singleton_isolated", "1"), ("OMPI_MCA_btl", "self,vader"), ("UCX_TLS", "self,sm"),
                .. environment]);

    private static string[] Launcher(string mpi, int ranks)
    {
        string path = $"/usr/bin/mpirun.{mpi}";
        Assert.SkipUnless(File.Exists(path), $"Needs {path}, from Debian's openmpi-bin or mpich.");
        return mpi == "mpich"
            ? [path, "-launcher", "fork", "-iface", "lo", "-n", $"{ranks}"]
            : [
                path, "--allow-run-as-root", "--oversubscribe", "--bind-to", "none", "--mca", "pml", "ob1",
                "--mca", "btl", "self,vader", "--mca", "oob_tcp_if_include", "lo", "-n", $"{ranks}",
            ];
    }
}
