using System.Runtime.InteropServices;
using KllrGpu.Backends.Device;

namespace KllrGpu.Tests;

internal static class Hardware
{
    private static readonly Lazy<IReadOnlyList<DeviceInfo>> CudaDevices = new(FindCuda);

    public static string[] Cpus { get; } = ["cpu512", "cpu256", "cpu128", "cpu64"];

    public static string[] All { get; } = [.. Cpus, "emulator", "opencl", "cuda"];

    /// <summary>Options for one of <see cref="All"/>. Skips the test if this machine lacks it.</summary>
    public static FitOptions On(this FitOptions options, string hardware) => hardware switch
    {
        "emulator" => options with { Backend = Backend.Emulator },
        "opencl" => options with { Backend = Backend.OpenCL, FoundDevices = [OpenCL()] },
        "cuda" => options with { Backend = Backend.Cuda, FoundDevices = Cuda() },
        _ => options with { Backend = Backend.Cpu, VectorBits = (int)Table.Number(hardware[3..]) },
    };

    public static DeviceInfo OpenCL()
    {
        DeviceInfo? device = DeviceFinder.Find(Backend.OpenCL).FirstOrDefault(device => device.Problem is null);
        Assert.SkipWhen(device is null, "Needs an OpenCL device. Debian's pocl-opencl-icd gives one.");
        return device;
    }

    /// <summary>This machine's NVIDIA GPUs, or if it has none, two of the stand-in driver.</summary>
    public static DeviceInfo[] Cuda()
    {
        IReadOnlyList<DeviceInfo> found = CudaDevices.Value;
        DeviceInfo[] usable = [.. found.Where(device => device.Problem is null)];
        Assert.SkipWhen(usable.Length == 0, $"Needs a GPU or the stand-in driver, but {found[0].Problem}.");
        return usable;
    }

    private static IReadOnlyList<DeviceInfo> FindCuda()
    {
        // The loader gives a library that is already loaded to whoever asks for its name.
        if (!StandIn.HasRealGpu)
        {
            NativeEnvironment.SetIfAbsent("STAND_IN_GPUS", "2");
            NativeLibrary.Load(StandIn.File("cuda/libcuda.so.1"));
        }

        return DeviceFinder.Find(Backend.Cuda);
    }
}
