using System.Runtime.InteropServices;
using KllrGpu.Catalogs.Runs;

namespace KllrGpu.Cli.Running;

/// <summary>
/// Turns the signals that would end the process into a cancellation. One that the process was started to ignore, as by
/// <c>nohup</c>, stays ignored.
/// </summary>
internal static class Signals
{
    // Schedulers and limits send these, for which .NET has no names. The last two have other numbers beyond Linux.
    private const PosixSignal Alarm = (PosixSignal)14;
    private const PosixSignal CpuLimit = (PosixSignal)24;
    private const PosixSignal FileLimit = (PosixSignal)25;
    private const PosixSignal FirstUser = (PosixSignal)10;
    private const PosixSignal SecondUser = (PosixSignal)12;

    private static readonly CancellationTokenSource Interruption = new();

    /// <summary>A registration ends when it is collected, and these must last as long as the process.</summary>
    private static readonly List<PosixSignalRegistration> Registrations = [];

    public static CancellationToken Watch()
    {
        On([PosixSignal.SIGINT, PosixSignal.SIGTERM, PosixSignal.SIGHUP, PosixSignal.SIGQUIT], Interrupt);
        if (OperatingSystem.IsLinux())
        {
            On([Alarm, CpuLimit, FirstUser, SecondUser], Interrupt);

            // The write that passed the limit then fails, and says so.
            On([FileLimit], signal => signal.Cancel = true);
        }

        return Interruption.Token;
    }

    private static void On(PosixSignal[] signals, Action<PosixSignalContext> handle)
    {
        foreach (PosixSignal signal in signals)
        {
            Registrations.Add(PosixSignalRegistration.Create(signal, handle));
        }
    }

    private static void Interrupt(PosixSignalContext signal)
    {
        signal.Cancel = true;
        Interruption.Cancel();

        // A read or a write that waits on a pipe never sees the token.
        Task.Delay(TimeSpan.FromSeconds(1)).ContinueWith(_ => Leave(), TaskScheduler.Default);

        static void Leave()
        {
            Drafts.Abandon();
            Environment.Exit(Tool.Interrupted);
        }
    }
}
