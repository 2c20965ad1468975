using System.Runtime.InteropServices;

namespace KllrGpu.Cli.Running;

/// <summary>The few MPI calls in use, from a library that is loaded at run time.</summary>
internal sealed unsafe class MpiLibrary
{
    public const string Variable = "KLLR_MPI_LIBRARY";

    private const string GpuSupport = "MPICH_GPU_SUPPORT_ENABLED";

    private readonly nint _library;
    private readonly MpiAbi _abi;

    /// <summary>Loads the first of some libraries that exists, and starts MPI.</summary>
    public MpiLibrary(string[] names)
    {
        // With this on, Cray's MPI aborts in a program that was not linked with its GPU library. Only the host's
        // buffers are sent from here, so nothing is lost without it.
        if (OperatingSystem.IsLinux() && Environment.GetEnvironmentVariable(GpuSupport) is not null)
        {
            NativeEnvironment.Set(GpuSupport, "0");
        }

        nint library = 0;
        Name = Array.Find(names, name => NativeLibrary.TryLoad(name, out library)) ?? throw new DeviceException(
            $"--mpi needs an MPI library, but {string.Join(" or ", names)} cannot be loaded. Load the module that your "
            + $"launcher belongs to, or set {Variable} to the library's path.");
        (_library, _abi) = (library, MpiAbi.Of(library, Name));
        int provided, rank, size;
        var start = (delegate* unmanaged<nint, nint, int, int*, int>)Export("MPI_Init_thread");
        Check(start(0, 0, _abi.Funneled, &provided));
        Check(((delegate* unmanaged<nint, int*, int>)Export("MPI_Comm_rank"))(_abi.World, &rank));
        Check(((delegate* unmanaged<nint, int*, int>)Export("MPI_Comm_size"))(_abi.World, &size));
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
                start, values.Length, _abi.Double, rank, 0, _abi.World));
        }
    }

    public void Receive(Span<double> values, int rank)
    {
        // Room for any ABI's status.
        long* status = stackalloc long[16];
        fixed (double* start = values)
        {
            Check(((delegate* unmanaged<double*, int, nint, int, int, nint, long*, int>)Export("MPI_Recv"))(
                start, values.Length, _abi.Double, rank, 0, _abi.World, status));
        }
    }

    public void Finish() => ((delegate* unmanaged<int>)Export("MPI_Finalize"))();

    /// <summary>Ends every rank.</summary>
    public void Abort(int code) => ((delegate* unmanaged<nint, int, int>)Export("MPI_Abort"))(_abi.World, code);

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
