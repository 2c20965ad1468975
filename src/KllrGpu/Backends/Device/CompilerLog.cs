using System.Diagnostics;

namespace KllrGpu.Backends.Device;

/// <summary>
/// Keeps what a driver's compiler says while this thread loads a kernel. ILGPU writes that to <see cref="Trace"/>, and
/// leaves it out of its exception.
/// </summary>
internal sealed class CompilerLog : TraceListener
{
    private const int MostLetters = 2000;

    private readonly int _thread = Environment.CurrentManagedThreadId;
    private readonly StringBuilder _text = new();

    public CompilerLog() => Trace.Listeners.Add(this);

    /// <summary>The start of the log. ILGPU passes on its whole buffer, so the text ends at the first zero.</summary>
    public string Text
    {
        get
        {
            string text = _text.ToString().Split('\0')[0].Trim();
            return text[..Math.Min(text.Length, MostLetters)];
        }
    }

    public override void Write(string? message)
    {
        if (Environment.CurrentManagedThreadId == _thread)
        {
            _text.Append(message);
        }
    }

    public override void WriteLine(string? message) => Write(message + "\n");

    protected override void Dispose(bool disposing)
    {
        Trace.Listeners.Remove(this);
        base.Dispose(disposing);
    }
}
