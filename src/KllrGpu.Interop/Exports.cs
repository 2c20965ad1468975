using System.Collections.Concurrent;
using System.Runtime.InteropServices;
using KllrGpu.Interop.Calls;

namespace KllrGpu.Interop;

/// <summary>
/// All that Python calls. A request runs on a thread of its own while Python polls it, so no Python code runs beneath
/// a .NET frame, and Ctrl-C is an ordinary exception between two polls. Python numbers the calls, so that it can end
/// one even if it was interrupted while starting it.
/// </summary>
internal static unsafe class Exports
{
    private static readonly ConcurrentDictionary<long, Call> Calls = new();

    /// <summary>Starts a request, given as JSON. The arrays that it names must stay until <see cref="End"/>.</summary>
    [UnmanagedCallersOnly]
    public static void Start(long call, byte* request, int length) =>
        Calls[call] = new Call(new ReadOnlySpan<byte>(request, length).ToArray());

    /// <summary>
    /// Returns the length of a question or of the reply, or 0 if there is none yet. <paramref name="progress"/> gets
    /// the stage, the fraction done and the seconds left, with NaN for what is unknown.
    /// </summary>
    [UnmanagedCallersOnly]
    public static int Wait(long call, int milliseconds, double* progress)
    {
        Call running = Calls[call];
        bool hasMessage = running.Dialogue.Wait(milliseconds);
        FitProgress latest = running.Progress;
        progress[0] = (int)latest.Stage;
        progress[1] = latest.Fraction ?? double.NaN;
        progress[2] = latest.Remaining?.TotalSeconds ?? double.NaN;
        return hasMessage ? running.Dialogue.Message.Json.Length : 0;
    }

    /// <summary>Copies that message, which is JSON.</summary>
    [UnmanagedCallersOnly]
    public static void ReadReply(long call, byte* destination, int length) =>
        Calls[call].Dialogue.Message.Json.CopyTo(new Span<byte>(destination, length));

    /// <summary>Copies one of the arrays to which it refers.</summary>
    [UnmanagedCallersOnly]
    public static void ReadArray(long call, int array, double* destination)
    {
        foreach (double[] row in Calls[call].Dialogue.Message.Arrays[array])
        {
            row.CopyTo(new Span<double>(destination, row.Length));
            destination += row.Length;
        }
    }

    /// <summary>Answers the latest question, in JSON.</summary>
    [UnmanagedCallersOnly]
    public static void Answer(long call, byte* answer, int length) =>
        Calls[call].Dialogue.Hear(new ReadOnlySpan<byte>(answer, length).ToArray());

    /// <summary>Cancels a call if it still runs, and forgets it. Returns 1 once it has let go of its arrays.</summary>
    [UnmanagedCallersOnly]
    public static int End(long call, int milliseconds) =>
        !Calls.TryRemove(call, out Call? ended) || ended.Stop(milliseconds) ? 1 : 0;
}
