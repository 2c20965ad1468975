using ILGPU.Backends.OpenCL;
using ILGPU.Runtime.OpenCL;

namespace KllrGpu.Backends.Device;

/// <summary>
/// Lets ILGPU use Oclgrind, a simulator that finds data races and stray accesses. It reports OpenCL C 1.2, but compiles
/// these kernels once OCLGRIND_BUILD_OPTIONS defines the generic address space as the global one.
/// </summary>
internal static class Oclgrind
{
    /// <summary>Admits every device, and mends Oclgrind's.</summary>
    public static bool Admit(CLDevice device)
    {
        if (device.PlatformName == "Oclgrind")
        {
            Overwrite(device, nameof(CLDevice.CVersion), CLBackend.MinimumVersion);
            Overwrite(device.Capabilities, nameof(CLCapabilityContext.GenericAddressSpace), true);
        }

        return true;
    }

    private static void Overwrite(object owner, string property, object value) =>
        owner.GetType().GetProperty(property)!.SetValue(owner, value);
}
