using System.Globalization;
using KllrGpu.Execution;

namespace KllrGpu.Cli.Running;

/// <summary>The ranks that a launcher started. MPI starts only once in a process, so there is one team.</summary>
internal sealed class MpiTeam : Team
{
    private static readonly string[] OpenMpi = ["libmpi.so.40", "libmpi.40.dylib"];
    private static readonly string[] Mpich = ["libmpich.so.12", "libmpi.so.12", "libmpi.12.dylib"];
    private static readonly string[] StandardAbi = ["libmpi_abi.so.1", "libmpi_abi.so.0"];

    private static MpiTeam? _joined;

    private readonly MpiLibrary _mpi;

    private MpiTeam(MpiLibrary mpi) => _mpi = mpi;

    /// <summary>The ranks that the launcher says it started, if it is one that says.</summary>
    public static int? LaunchedSize =>
        Variable("OMPI_COMM_WORLD_SIZE") ?? Variable("PMI_SIZE") ?? Variable("SLURM_STEP_NUM_TASKS");

    public override int Rank => _mpi.Rank;

    public override int Size => _mpi.Size;

    public static MpiTeam Join()
    {
        var mpi = new MpiLibrary(LibraryNames());
        _joined = new MpiTeam(mpi);

        // With another launcher's library, every process takes itself for rank 0 of 1 and does the whole job.
        if (LaunchedSize is { } launched && launched != mpi.Size)
        {
            throw new DeviceException(
                $"The launcher started {launched} ranks, but {mpi.Name} sees {mpi.Size}, so it belongs to another "
                + $"MPI. Set {MpiLibrary.Variable} to the launcher's library, or choose srun's --mpi to match.");
        }

        return _joined;
    }

    /// <summary>Leaves MPI, if it was joined. A failure ends every rank, or they would wait for this one.</summary>
    public static void Leave(int code)
    {
        if (code == 0)
        {
            _joined?._mpi.Finish();
        }
        else
        {
            _joined?._mpi.Abort(code);
        }
    }

    protected override void Send(double[] values, int rank)
    {
        _mpi.Send([values.Length], rank);
        _mpi.Send(values, rank);
    }

    protected override double[] Receive(int rank)
    {
        Span<double> length = [0];
        _mpi.Receive(length, rank);
        var values = new double[(int)length[0]];
        _mpi.Receive(values, rank);
        return values;
    }

    /// <summary>The libraries to try, with those of the launcher, or of a loaded Cray module, first.</summary>
    private static string[] LibraryNames() =>
        Environment.GetEnvironmentVariable(MpiLibrary.Variable) is [_, ..] named ? [named]
        : Variable("OMPI_COMM_WORLD_SIZE") is not null ? OpenMpi
        : Environment.GetEnvironmentVariable("CRAY_MPICH_DIR") is [_, ..] module
            ? [.. CrayLibraries([Path.Join(module, "lib")]), .. CrayLibraries(CrayFolders()), .. Mpich]
        : Variable("PMI_SIZE") is not null ? [.. Mpich, .. CrayLibraries(CrayFolders()), .. OpenMpi, .. StandardAbi]
        : [.. OpenMpi, .. Mpich, .. CrayLibraries(CrayFolders()), .. StandardAbi];

    private static string[] CrayFolders() =>
    [
        .. Environment.GetEnvironmentVariable("LD_LIBRARY_PATH")?.Split(':') ?? [],
        .. Environment.GetEnvironmentVariable("CRAY_LD_LIBRARY_PATH")?.Split(':') ?? [],
        "/opt/cray/pe/lib64",
    ];

    /// <summary>Cray names its library after a compiler and its version, so the name has to be looked up.</summary>
    private static IEnumerable<string> CrayLibraries(string[] folders) =>
        from folder in folders
        where Directory.Exists(folder)
        from pattern in (string[])["libmpi_cray.so*", "libmpi_gnu*.so*"]
        from file in Directory.EnumerateFiles(folder, pattern, new EnumerationOptions()).Order(StringComparer.Ordinal)
        select file;

    private static int? Variable(string name) =>
        int.TryParse(Environment.GetEnvironmentVariable(name), CultureInfo.InvariantCulture, out int value)
            ? value
            : null;
}
