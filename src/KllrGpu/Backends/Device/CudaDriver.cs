using ILGPU.Backends.PTX;
using ILGPU.Runtime.Cuda;
using static System.FormattableString;

namespace KllrGpu.Backends.Device;

/// <summary>
/// Starts NVIDIA's driver and lists its GPUs. ILGPU's <c>builder.Cuda</c> would hide why a driver does not start, and
/// on WSL 2 it throws when it is called a second time.
/// </summary>
internal static unsafe class CudaDriver
{
    private const int StubLibrary = 34;
    private const int NoDevice = 100;

    private static string LibraryName => OperatingSystem.IsWindows() ? "nvcuda" : "cuda";

    /// <summary>The GPUs, or one unusable entry that says why there are none.</summary>
    public static IReadOnlyList<DeviceInfo> Find()
    {
        var none = new DeviceInfo(Backend.Cuda, 0, "none");
        nint library = DriverLibraries.Load(LibraryName);
        if (library == 0 || !NativeLibrary.TryGetExport(library, "cuInit", out nint start))
        {
            return [none with { Problem = "no NVIDIA driver was found" }];
        }

        int error = ((delegate* unmanaged<uint, int>)start)(0), count = 0;
        error = error != 0 ? error : (int)CudaAPI.CurrentAPI.GetDeviceCount(out count);
        if (error != 0 || count == 0)
        {
            error = error != 0 ? error : NoDevice;
            bool failed = error is not (NoDevice or StubLibrary);
            return [none with { Problem = Explain(library, error), DriverFailed = failed }];
        }

        // ILGPU gives up without a word at the first GPU that it cannot describe.
        List<CudaDevice> gpus = Gpus();
        return
        [
            .. Enumerable.Range(0, count).Select(number => gpus.Find(gpu => gpu.DeviceId == number) is { } gpu
                ? Describe(library, gpu)
                : new DeviceInfo(Backend.Cuda, number, "unknown")
                {
                    Problem = $"NVIDIA's driver counts GPU {number}, but ILGPU could not read its properties",
                    DriverFailed = true,
                }),
        ];
    }

    /// <summary>ILGPU's own list has one entry for each PCI address, which the MIG slices of a GPU share.</summary>
    public static List<CudaDevice> Gpus()
    {
        List<CudaDevice> gpus = [];
        CudaDevice.GetDevices(gpu =>
        {
            gpus.Add(gpu);
            return false;
        });
        return gpus;
    }

    /// <summary>The file and the version of the driver that <see cref="Find"/> has loaded, if any.</summary>
    public static string? Version()
    {
        nint library = DriverLibraries.Load(LibraryName);
        if (library == 0)
        {
            return null;
        }

        int version = 0;
        bool isKnown = NativeLibrary.TryGetExport(library, "cuDriverGetVersion", out nint get)
            && ((delegate* unmanaged<int*, int>)get)(&version) == 0;
        string cuda = isKnown ? $", for CUDA {version / 1000}.{version % 1000 / 10}" : "";
        return DriverLibraries.Paths(LibraryName) + cuda;
    }

    private static DeviceInfo Describe(nint library, CudaDevice gpu)
    {
        bool canWrite = gpu.InstructionSet is { } set && PTXCodeGenerator.SupportedInstructionSets.Contains(set);
        return new DeviceInfo(Backend.Cuda, gpu.DeviceId, gpu.Name.Trim())
        {
            Memory = gpu.MemorySize,
            IsGpu = true,
            Identity = Uuid(library, gpu.DeviceId)
                ?? $"{gpu.NVMLPCIBusId} {gpu.DeviceId} {Environment.GetEnvironmentVariable("CUDA_VISIBLE_DEVICES")}",
            Details = Invariant($"{gpu.Architecture}, PTX {gpu.InstructionSet}, PCI {gpu.NVMLPCIBusId}, ")
                + Invariant($"{Words.Count(gpu.NumMultiprocessors, "multiprocessor")} at {gpu.ClockRate} MHz"),
            Problem = canWrite ? null : $"ILGPU cannot write code for driver version {gpu.DriverVersion}",
        };
    }

    /// <summary>Drivers have this call from CUDA 11.4 on. It tells MIG slices apart.</summary>
    private static string? Uuid(nint library, int gpu)
    {
        Guid uuid = default;
        return NativeLibrary.TryGetExport(library, "cuDeviceGetUuid_v2", out nint get)
            && ((delegate* unmanaged<Guid*, int, int>)get)(&uuid, gpu) == 0 ? uuid.ToString() : null;
    }

    private static string Explain(nint library, int error) => error switch
    {
        NoDevice => Environment.GetEnvironmentVariable("CUDA_VISIBLE_DEVICES") is { } visible
            ? $"NVIDIA's driver finds no GPU, with CUDA_VISIBLE_DEVICES set to '{visible}'"
            : "NVIDIA's driver finds no GPU",
        StubLibrary => $"no NVIDIA driver was found, only the toolkit's stub {DriverLibraries.Paths(LibraryName)}",
        _ => $"NVIDIA's driver did not start (error {error}: {DriversWords(library, error)}){Remedy(error)}",
    };

    private static string Remedy(int error) => error switch
    {
        802 => ". On a machine with NVSwitch, check that nvidia-fabricmanager is running",
        803 or 804 => ". Its library and its kernel module may differ in version: reboot if the driver was updated, "
            + "and take any 'compat' folder out of LD_LIBRARY_PATH",
        _ => "",
    };

    /// <summary>ILGPU passes no call on to a driver that has not started.</summary>
    private static string? DriversWords(nint library, int error)
    {
        nint text = 0;
        return NativeLibrary.TryGetExport(library, "cuGetErrorString", out nint get)
            && ((delegate* unmanaged<int, nint*, int>)get)(error, &text) == 0
            ? Marshal.PtrToStringUTF8(text)
            : "unknown";
    }
}
