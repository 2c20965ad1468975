namespace KllrGpu.Tests;

/// <summary>Hears each report at once, on the thread that made it.</summary>
internal sealed class Listener(Action<FitProgress> listen) : IProgress<FitProgress>
{
    public void Report(FitProgress value) => listen(value);
}
