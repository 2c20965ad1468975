using System.Reflection;
using System.Runtime.InteropServices;
using KllrGpu.Backends.Device;

namespace KllrGpu.Cli.Output;

/// <summary>What a report of a fault on a GPU should say of the software around it.</summary>
internal static class SystemReport
{
    private static readonly string[] Loading = ["LD_LIBRARY_PATH", "LD_PRELOAD", "OCL_ICD_VENDORS"];

    public static IEnumerable<string> Lines()
    {
        yield return $"kllr {Version(typeof(Kllr))}, ILGPU {ILGPU.Context.Version}, "
            + $"{RuntimeInformation.FrameworkDescription} on {RuntimeInformation.RuntimeIdentifier}";

        // Only this file tells WSL 2 from any other Linux.
        yield return $"system: {RuntimeInformation.OSDescription}";
        yield return $"kernel: {FirstLine("/proc/version") ?? Environment.OSVersion.VersionString}";
        yield return $"CUDA driver: {CudaDriver.Version() ?? "none"}";
        if (FirstLine("/proc/driver/nvidia/version") is { } module)
        {
            yield return $"NVIDIA's kernel module: {module}";
        }

        foreach (string name in DeviceFinder.Masks.Concat(Loading))
        {
            if (Environment.GetEnvironmentVariable(name) is { } value)
            {
                yield return $"{name}={value}";
            }
        }
    }

    private static string? Version(Type type) =>
        type.Assembly.GetCustomAttribute<AssemblyInformationalVersionAttribute>()?.InformationalVersion;

    private static string? FirstLine(string path) => File.Exists(path) ? File.ReadLines(path).FirstOrDefault() : null;
}
