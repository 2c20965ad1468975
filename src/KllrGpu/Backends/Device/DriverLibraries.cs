using System.Diagnostics;
using System.Reflection;
using ILGPU;

namespace KllrGpu.Backends.Device;

/// <summary>
/// Finds the libraries of drivers. ILGPU asks for unversioned names, which only development packages install, and under
/// which NVIDIA's toolkit keeps a stub. So the versioned names come first.
/// </summary>
internal static class DriverLibraries
{
    /// <summary>Where Windows puts its driver for WSL 2. The loader does not always look there.</summary>
    private const string WslFolder = "/usr/lib/wsl/lib";

    private static readonly Lazy<bool> Registered = new(Register);

    /// <summary>Has ILGPU load its drivers from here. This must precede its first call to one.</summary>
    public static void ServeIlgpu() => _ = Registered.Value;

    /// <summary>The handle of a library with a name such as "cuda", or 0.</summary>
    public static nint Load(string name)
    {
        string[] files = OperatingSystem.IsWindows()
            ? [$"{name}.dll"]
            : [$"lib{name}.so.1", $"{WslFolder}/lib{name}.so.1", $"lib{name}.so"];
        return files.Select(file => NativeLibrary.TryLoad(file, out nint handle) ? handle : 0)
            .FirstOrDefault(handle => handle != 0);
    }

    /// <summary>The files of that name that the process has loaded.</summary>
    public static string Paths(string name)
    {
        using var process = Process.GetCurrentProcess();
        return string.Join(", ", process.Modules.Cast<ProcessModule>()
            .Where(module => module.ModuleName.Split('.')[0] is var stem && (stem == name || stem == $"lib{name}"))
            .Select(module => module.FileName).Distinct());
    }

    private static bool Register()
    {
        try
        {
            NativeLibrary.SetDllImportResolver(typeof(Context).Assembly, Resolve);
            return true;
        }
        catch (InvalidOperationException)
        {
            // An assembly takes one resolver. The caller uses ILGPU too, and has given it one.
            return false;
        }
    }

    private static nint Resolve(string name, Assembly assembly, DllImportSearchPath? path) =>
        OperatingSystem.IsLinux() && (name is "cuda" or "OpenCL") ? Load(name) : 0;
}
