using ILGPU.Runtime.OpenCL;
using KllrGpu.Execution;

namespace KllrGpu.Backends.Device;

/// <summary>
/// Lets ILGPU's OpenCL C run on PoCL 3, a CPU implementation by which device code can be tested without a GPU. Its
/// compiler knows the generic address space, but neither reports it nor accepts the keyword.
/// </summary>
internal static class Pocl
{
    private const string Variable = "POCL_EXTRA_BUILD_FLAGS";
    private const string Flags = "-w -D__generic=__attribute__((opencl_generic))";

    /// <summary>Admits every device, and mends one of PoCL's.</summary>
    public static bool Admit(CLDevice device)
    {
        if (OperatingSystem.IsLinux() && device.PlatformName == "Portable Computing Language"
            && !device.Capabilities.GenericAddressSpace)
        {
            NativeEnvironment.Set(Variable, $"{Environment.GetEnvironmentVariable(Variable)} {Flags}");
            typeof(CLCapabilityContext).GetProperty(nameof(CLCapabilityContext.GenericAddressSpace))!
                .SetValue(device.Capabilities, true);
        }

        return true;
    }

    /// <summary>PoCL starts a thread for each core, and aborts if the limits of the process refuse one.</summary>
    public static void KeepWithinLimits()
    {
        if (OperatingSystem.IsLinux() && ProcessLimits.Cores is var cores && cores < Environment.ProcessorCount)
        {
            NativeEnvironment.SetIfAbsent("POCL_MAX_PTHREAD_COUNT", $"{cores}");
        }
    }
}
