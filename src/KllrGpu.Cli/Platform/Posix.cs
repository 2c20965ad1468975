using System.Runtime.InteropServices;

namespace KllrGpu.Cli.Platform;

/// <summary>What .NET does not tell of descriptors. On Windows, each answer is the usual one.</summary>
internal static unsafe partial class Posix
{
    public const int Input = 0;
    public const int Output = 1;
    public const int Error = 2;

    /// <summary>
    /// Whether the process was started without a standard descriptor. The runtime has by now opened a file of its own
    /// under that number, and marked it close-on-exec, which an inherited one cannot be.
    /// </summary>
    public static bool WasClosed(int descriptor)
    {
        const int GetFlags = 1, CloseOnExec = 1;
        return !OperatingSystem.IsWindows() && (Control(descriptor, GetFlags) & CloseOnExec) != 0;
    }

    /// <summary>Whether a descriptor is a pipe that nobody reads any more.</summary>
    public static bool HasLostReader(int descriptor)
    {
        const short Writable = 4, ErrorOrHangUp = 8 | 16;
        var poll = new PollEntry { Descriptor = descriptor, Wanted = Writable };
        return !OperatingSystem.IsWindows() && Poll(&poll, 1, 0) > 0 && (poll.Found & ErrorOrHangUp) != 0;
    }

    /// <summary>Replaces this process with a program. Each list ends in null. It returns only if that fails.</summary>
    [LibraryImport("libc", EntryPoint = "execve", StringMarshalling = StringMarshalling.Utf8)]
    public static partial int Execute(string program, byte** arguments, byte** environment);

    [LibraryImport("libc", EntryPoint = "fcntl")]
    private static partial int Control(int descriptor, int command);

    [LibraryImport("libc", EntryPoint = "poll")]
    private static partial int Poll(PollEntry* entries, nuint count, int milliseconds);

    [StructLayout(LayoutKind.Sequential)]
    private struct PollEntry
    {
        public int Descriptor;
        public short Wanted;
        public short Found;
    }
}
