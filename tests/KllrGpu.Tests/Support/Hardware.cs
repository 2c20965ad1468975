using KllrGpu.Backends.Device;

namespace KllrGpu.Tests;

internal static class Hardware
{
    public static string[] Cpus { get; } = ["cpu512", "cpu256", "cpu128", "cpu64"];

    public static string[] All { get; } = [.. Cpus, "emulator", "opencl"];

    /// <summary>Options for one of <see cref="All"/>. Skips the test if this machine lacks it.</summary>
    public static FitOptions On(this FitOptions options, string hardware) => hardware switch
    {
        "emulator" => options with { Backend = Backend.Emulator },
        "opencl" => options with { Backend = Backend.OpenCL, FoundDevices = [OpenCL()] },
        _ => options with { Backend = Backend.Cpu, VectorBits = (int)Table.Number(hardware[3..]) },
    };

    public static DeviceInfo OpenCL()
    {
        DeviceInfo? device = DeviceFinder.Find(Backend.OpenCL).FirstOrDefault(device => device.Problem is null);
        Assert.SkipWhen(device is null, "Needs an OpenCL device. Debian's pocl-opencl-icd gives one.");
        return device;
    }
}
