using ILGPU;
using ILGPU.Backends.OpenCL;
using ILGPU.Runtime;
using ILGPU.Runtime.CPU;
using ILGPU.Runtime.OpenCL;
using static System.FormattableString;

namespace KllrGpu.Backends.Device;

/// <summary>Lists the devices of a backend, with the reason for any that cannot be used, and opens them.</summary>
internal static class DeviceFinder
{
    /// <summary>While one thread starts PoCL, another would find that it has no devices.</summary>
    private static readonly Lock Starting = new();

    static DeviceFinder()
    {
        DriverLibraries.ServeIlgpu();
        Pocl.KeepWithinLimits();
    }

    /// <summary>The variables by which schedulers and users choose the GPUs that a process sees.</summary>
    public static IReadOnlyList<string> Masks { get; } =
        ["CUDA_VISIBLE_DEVICES", "ROCR_VISIBLE_DEVICES", "GPU_DEVICE_ORDINAL", "ZE_AFFINITY_MASK"];

    /// <summary>The devices, or one unusable entry that says why there are none.</summary>
    public static IReadOnlyList<DeviceInfo> Find(Backend backend) => backend switch
    {
        Backend.Cuda => CudaDriver.Find(),
        Backend.OpenCL => OpenCLDevices() is [_, ..] devices
            ? [.. devices.Select(Describe)]
            : [new(backend, 0, "none") { Problem = "no OpenCL driver with a device was found" }],
        _ => [new(backend, 0, "ILGPU emulator") { Memory = GC.GetGCMemoryInfo().TotalAvailableMemoryBytes }],
    };

    /// <summary>A compiler for kernels. Only CUDA's rates are timed by events, which need profiling.</summary>
    public static Context CreateContext(Backend backend) => Context.Create(builder =>
    {
        builder.EnableAlgorithms();
        _ = backend == Backend.Cuda ? builder.Profiling() : builder;
    });

    /// <summary>Starts a device, with a context of its own.</summary>
    public static Accelerator Open(DeviceInfo info)
    {
        ILGPU.Runtime.Device? device = info.Backend switch
        {
            Backend.Cuda => CudaDriver.Gpus().Find(gpu => gpu.DeviceId == info.Number),
            Backend.OpenCL => OpenCLDevices().ElementAtOrDefault(info.Number),

            // Few threads, since the emulator makes them meet at a barrier for each group.
            _ => new CPUDevice(2, 1, 1),
        };
        return device?.CreateAccelerator(CreateContext(info.Backend))
            ?? throw new DeviceException($"The device '{info.Name}' is no longer listed by its driver.");
    }

    private static CLDevice[] OpenCLDevices()
    {
        using Lock.Scope alone = Starting.EnterScope();
        return [.. CLDevice.GetDevices(device => Pocl.Admit(device) && Oclgrind.Admit(device)).OfType<CLDevice>()];
    }

    private static DeviceInfo Describe(CLDevice device, int number)
    {
        string driver = CLAPI.CurrentAPI.GetDeviceInfo(device.DeviceId, CLDeviceInfoType.CL_DRIVER_VERSION);
        return new DeviceInfo(Backend.OpenCL, number, device.Name.Trim())
        {
            Memory = device.MemorySize,
            IsGpu = !device.DeviceType.HasFlag(CLDeviceType.CL_DEVICE_TYPE_CPU),
            Identity = $"{number} {string.Join(' ', Masks.Select(Environment.GetEnvironmentVariable))}",
            Details = Invariant($"{device.PlatformName}, driver {driver}, {device.CLStdVersion}, ")
                + Invariant($"{Words.Count(device.NumMultiprocessors, "compute unit")} at {device.ClockRate} MHz"),
            Problem = ProblemOf(device),
        };
    }

    private static string? ProblemOf(CLDevice device) =>
        !device.Capabilities.Float64 ? "it has no double precision"
        : device.CLStdVersion < CLBackend.MinimumVersion ? $"it has {device.CLStdVersion}, and ILGPU needs OpenCL C 2.0"
        : !device.Capabilities.GenericAddressSpace ? "it has no generic address space, which ILGPU needs"
        : null;
}
