using System.Runtime.InteropServices;

namespace KllrGpu.Cli.Running;

/// <summary>
/// The few MPI calls in use, from a library that is loaded at run time. The two ABIs differ only in their handles: Open
/// MPI's are the addresses of symbols, and MPICH's are integers.
/// </summary>
internal sealed unsafe class MpiLibrary
{
    public const string Variable = "KLLR_MPI_LIBRARY";

    private const int MpichWorld = 0x44000000;
    private const int MpichDouble = 0x4c00080b;
    private const int Funneled = 1;

    private readonly nint _library;
    private readonly nint _world;
    private readonly nint _double;

    /// <summary>Loads the first of some libraries that exists, and starts MPI.</summary>
    public MpiLibrary(string[] names)
    {
        nint library = 0;
        Name = Array.Find(names, name => NativeLibrary.TryLoad(name, out library)) ?? throw new DeviceException(
            $"--mpi needs an MPI library, but {string.Join(" or ", names)} cannot be loaded. Load the module that your "
            + $"launcher belongs to, or set {Variable} to the library's path.");
        _library = library;
        bool openMpi = NativeLibrary.TryGetExport(_library, "ompi_mpi_comm_world", out _world);
        (_world, _double) = openMpi ? (_world, Export("ompi_mpi_double")) : (MpichWorld, MpichDouble);
        int provided, rank, size;
        Check(((delegate* unmanaged<nint, nint, int, int*, int>)Export("MPI_Init_thread"))(0, 0, Funneled, &provided));
        Check(((delegate* unmanaged<nint, int*, int>)Export("MPI_Comm_rank"))(_world, &rank));
        Check(((delegate* unmanaged<nint, int*, int>)Export("MPI_Comm_size"))(_world, &size));
        (Rank, Size) = (rank, size);
    }

    public string Name { get; }

    public int Rank { get; }

    public int Size { get; }

    public void Send(ReadOnlySpan<double> values, int rank)
    {
        fixed (double* start = values)
        {
            Check(((delegate* unmanaged<double*, int, nint, int, int, nint, int>)Export("MPI_Send"))(
                start, values.Length, _double, rank, 0, _world));
        }
    }

    public void Receive(Span<double> values, int rank)
    {
        // Room for either ABI's status.
        long* status = stackalloc long[16];
        fixed (double* start = values)
        {
            Check(((delegate* unmanaged<double*, int, nint, int, int, nint, long*, int>)Export("MPI_Recv"))(
                start, values.Length, _double, rank, 0, _world, status));
        }
    }

    public void Finish() => ((delegate* unmanaged<int>)Export("MPI_Finalize"))();

    /// <summary>Ends every rank.</summary>
    public void Abort(int code) => ((delegate* unmanaged<nint, int, int>)Export("MPI_Abort"))(_world, code);

    private nint Export(string name) => NativeLibrary.TryGetExport(_library, name, out nint address)
        ? address
        : throw new DeviceException($"{Name} is no MPI library: it has no {name}.");

    private static void Check(int code)
    {
        if (code != 0)
        {
            throw new DeviceException($"An MPI call failed with code {code}.");
        }
    }
}
