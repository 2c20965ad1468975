using System.Runtime.InteropServices;
using KllrGpu.Cli;
using KllrGpu.Cli.Output;
using KllrGpu.Cli.Running;

using var interruption = new CancellationTokenSource();
using var onInterrupt = PosixSignalRegistration.Create(PosixSignal.SIGINT, Interrupt);
using var onTerminate = PosixSignalRegistration.Create(PosixSignal.SIGTERM, Interrupt);
int code = Tool.Run(args, Terminal.Standard(), interruption.Token);
MpiTeam.Leave(code);
return code;

void Interrupt(PosixSignalContext signal)
{
    signal.Cancel = true;
    interruption.Cancel();

    // A read that waits on a pipe never sees the token.
    Task.Delay(TimeSpan.FromSeconds(1)).ContinueWith(_ => Environment.Exit(Tool.Interrupted), TaskScheduler.Default);
}
