namespace KllrGpu.Cli.Tests;

/// <summary>The libraries and the launchers' habits that clusters have.</summary>
public class ClusterTests
{
    private const string Fit = "fit $ --x x --y y1 --bins 3 --bootstrap 0";

    [Theory]
    [InlineData("CRAY_MPICH_DIR", "cray-gnu", "CRAY MPICH")]
    [InlineData("CRAY_MPICH_DIR", "cray-cce", "CRAY MPICH")]
    [InlineData("KLLR_MPI_LIBRARY", "libmpi_abi.so.1", "5.0.0")]
    public void RanksRunOnTheLibrariesOfOtherVendors(string variable, string path, string version)
    {
        (string, string)[] environment = [(variable, StandIn.File(path)), ("MPICH_GPU_SUPPORT_ENABLED", "1")];
        Run run = Run.Finish(MpiTests.Start("mpich", 2, Fit, environment)).Succeeded();

        Assert.Matches($"stand-in: .*{version}", run.Error);
        Assert.Contains("on 2 ranks", run.Error);
        Run.AssertSameResult(Run.Of(Fit).Output, run.Output);
    }

    [Theory]
    [InlineData("libmpi_mpt.so", "is 'HPE MPT 2.23', whose ABI is not supported")]
    [InlineData("wsl.so", "is no library of MPI")]
    public void ALibraryOfUnknownAbiIsRefusedBeforeItStarts(string file, string words)
    {
        Run run = Run.Finish(Run.Start($"{Fit} --mpi", ("KLLR_MPI_LIBRARY", StandIn.File(file))));

        Assert.Equal(1, run.Code);
        Assert.Contains(words, run.Error);
    }

    [Theory]
    [InlineData("", true)]
    [InlineData("--threads 1", false)]
    public void AJobThatIsBoundToFewOfItsCpusWarns(string flags, bool warns)
    {
        Run run = Run.Finish(MpiTests.Start("mpich", 1, $"{Fit} {flags}", ("SLURM_JOB_CPUS_PER_NODE", "4096")));
        Assert.Equal(warns, run.Succeeded().Error.Contains("of the 4096 CPUs"));
    }
}
