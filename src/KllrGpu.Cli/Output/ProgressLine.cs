using System.Diagnostics;
using static System.FormattableString;

namespace KllrGpu.Cli.Output;

/// <summary>The progress of a long job: one changing line on a screen, or a line now and then in a log.</summary>
internal sealed class ProgressLine(Terminal terminal, string? activity = null) : IProgress<FitProgress>
{
    private readonly Stopwatch _clock = Stopwatch.StartNew();
    private TimeSpan _due = TimeSpan.FromSeconds(terminal.ErrorIsScreen ? 0.5 : 5);

    public static string Describe(string activity, FitProgress progress)
    {
        string done = progress.Fraction is { } fraction ? Invariant($" {Math.Floor(100 * fraction):0}%") : "";
        string toDo = progress.Remaining switch
        {
            null => "",
            { TotalSeconds: < 100 } left => Invariant($", {Math.Ceiling(left.TotalSeconds):0} s left"),
            { TotalMinutes: < 100 } left => Invariant($", {left.TotalMinutes:0} min left"),
            { } left => Invariant($", {left.TotalHours:0.0} h left"),
        };
        return activity + done + toDo;
    }

    public void Report(FitProgress value)
    {
        if (_clock.Elapsed < _due || value.Fraction == 1)
        {
            return;
        }

        string line = Describe(activity ?? Words.Of(value.Stage), value);
        if (terminal.ErrorIsScreen)
        {
            terminal.ShowStatus(line);
        }
        else
        {
            terminal.Say(line);
            _due = _clock.Elapsed + TimeSpan.FromSeconds(15);
        }
    }
}
