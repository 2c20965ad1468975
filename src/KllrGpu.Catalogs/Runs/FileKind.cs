using System.Runtime.InteropServices;

namespace KllrGpu.Catalogs.Runs;

/// <summary>What a path leads to, through any links.</summary>
internal enum FileKind
{
    /// <summary>A file, a folder, or nothing yet.</summary>
    Ordinary,

    /// <summary>A pipe, or a device such as a terminal, which takes bytes as they come.</summary>
    Stream,

    /// <summary>A disk or a socket.</summary>
    Other,
}

/// <summary>Tells the kind of a file, which .NET does not. On Windows, every path is ordinary.</summary>
internal static unsafe partial class FileKinds
{
    public static FileKind Of(string path)
    {
        // The runtime's own stat has one layout on every system, unlike libc's. Its second field is the mode.
        const int TypeBits = 0xF000, Pipe = 0x1000, Device = 0x2000, Folder = 0x4000, File = 0x8000;
        int* status = stackalloc int[64];
        bool exists = !OperatingSystem.IsWindows() && Stat(path, status) == 0;
        return (exists ? status[1] & TypeBits : File) switch
        {
            File or Folder => FileKind.Ordinary,
            Pipe or Device => FileKind.Stream,
            _ => FileKind.Other,
        };
    }

    [LibraryImport("libSystem.Native", EntryPoint = "SystemNative_Stat", StringMarshalling = StringMarshalling.Utf8)]
    private static partial int Stat(string path, int* status);
}
