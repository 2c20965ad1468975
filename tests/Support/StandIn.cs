using System.Diagnostics;

namespace KllrGpu.Testing;

/// <summary>The stand-ins for drivers in tests/stand-ins, which are built when a test first asks for one.</summary>
internal static class StandIn
{
    private static readonly Lazy<string> Folder = new(Build);

    /// <summary>Whether NVIDIA's driver is at work here, on Linux, WSL 2 or Windows.</summary>
    public static bool HasRealGpu => Array.Exists(
        ["/dev/nvidiactl", "/usr/lib/wsl/lib/libcuda.so.1", Path.Join(Environment.SystemDirectory, "nvcuda.dll")],
        Path.Exists);

    /// <summary>A built file or folder. Skips the test if this machine cannot build it.</summary>
    public static string File(string name)
    {
        Assert.SkipUnless(OperatingSystem.IsLinux() && Path.Exists("/usr/bin/gcc"), "Needs Linux and gcc.");
        return Path.Join(Folder.Value, name);
    }

    /// <summary>The environment of a process on the CUDA stand-in, with settings like "GPUS=2 SM=89".</summary>
    public static (string Name, string Value)[] Gpus(string settings = "") =>
    [
        ("LD_LIBRARY_PATH", File("cuda")),
        .. settings.Split(' ', StringSplitOptions.RemoveEmptyEntries)
            .Select(setting => setting.Split('=', 2))
            .Select(parts => ($"STAND_IN_{parts[0]}", parts[1])),
    ];

    private static string Build()
    {
        var start = new ProcessStartInfo(Path.Join(Repository.Root, "tests", "stand-ins", "build"))
        {
            RedirectStandardOutput = true,
            RedirectStandardError = true,
        };
        using Process build = Process.Start(start)!;
        string errors = build.StandardError.ReadToEnd(), folder = build.StandardOutput.ReadToEnd().Trim();
        build.WaitForExit();
        Assert.True(build.ExitCode == 0, errors);
        return folder;
    }
}
