using System.Runtime.InteropServices;

namespace KllrGpu.Cli.Running;

/// <summary>The constants by which MPI libraries differ in the few calls in use.</summary>
/// <param name="World">MPI_COMM_WORLD.</param>
/// <param name="Double">MPI_DOUBLE.</param>
/// <param name="Funneled">MPI_THREAD_FUNNELED.</param>
internal sealed record MpiAbi(nint World, nint Double, int Funneled)
{
    /// <summary>The largest MPI_MAX_LIBRARY_VERSION_STRING of any library.</summary>
    private const int VersionRoom = 8192;

    private static readonly MpiAbi Standard = new(0x101, 0x214, 1024);
    private static readonly MpiAbi Mpich = new(0x44000000, 0x4c00080b, 1);

    /// <summary>Words in the version of a library that has MPICH's handles.</summary>
    private static readonly string[] MpichFamily =
        ["MPICH", "MVAPICH", "Intel(R) MPI", "HPE HMPT", "ParaStation", "Microsoft MPI"];

    /// <summary>Asks a library what it is, by calls that are allowed before MPI starts.</summary>
    /// <exception cref="DeviceException">Its ABI is unknown. Another's handles would crash it.</exception>
    public static MpiAbi Of(nint library, string name)
    {
        // This comes first, since MPICH and Open MPI each build a library with the standard ABI beside their own.
        if (StandardVersion(library) == 1)
        {
            return Standard;
        }

        if (NativeLibrary.TryGetExport(library, "ompi_mpi_comm_world", out nint world)
            && NativeLibrary.TryGetExport(library, "ompi_mpi_double", out nint doubles))
        {
            return new MpiAbi(world, doubles, 1);
        }

        string version = Version(library)
            ?? throw new DeviceException($"{name} is no library of MPI 3 or later: it has no MPI_Get_library_version.");
        return MpichFamily.Any(version.Contains) ? Mpich : throw new DeviceException(
            $"{name} is '{version.Split('\n')[0].Trim()}', whose ABI is not supported. Use Open MPI, a relative of "
            + "MPICH (HPE has HMPT), or a library with the standard ABI of MPI 5.");
    }

    private static unsafe int? StandardVersion(nint library)
    {
        int major = 0, minor = 0;
        return NativeLibrary.TryGetExport(library, "MPI_Abi_get_version", out nint get)
            && ((delegate* unmanaged<int*, int*, int>)get)(&major, &minor) == 0 ? major : null;
    }

    private static unsafe string? Version(nint library)
    {
        byte* text = stackalloc byte[VersionRoom + 1];
        int length = 0;
        return NativeLibrary.TryGetExport(library, "MPI_Get_library_version", out nint get)
            && ((delegate* unmanaged<byte*, int*, int>)get)(text, &length) == 0
            ? Marshal.PtrToStringUTF8((nint)text)
            : null;
    }
}
