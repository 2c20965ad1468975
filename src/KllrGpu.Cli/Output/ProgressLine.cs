using System.Diagnostics;

namespace KllrGpu.Cli.Output;

/// <summary>
/// Shows progress: one changing line on a screen, or a line now and then in a log. Short jobs show none.
/// </summary>
internal sealed class ProgressLine(Terminal terminal, string? activity = null) : IProgress<FitProgress>
{
    private readonly Stopwatch _clock = Stopwatch.StartNew();
    private TimeSpan _due = TimeSpan.FromSeconds(terminal.ErrorIsScreen ? 0.5 : 5);

    public static string Describe(string activity, FitProgress progress) =>
        activity
        + (progress.Fraction is { } fraction ? FormattableString.Invariant($" {Math.Floor(100 * fraction):0}%") : "")
        + progress.Remaining switch
        {
            null => "",
            { TotalSeconds: < 100 } left =>
                FormattableString.Invariant($", {Math.Ceiling(left.TotalSeconds):0} s left"),
            { TotalMinutes: < 100 } left => FormattableString.Invariant($", {left.TotalMinutes:0} min left"),
            { } left => FormattableString.Invariant($", {left.TotalHours:0.0} h left"),
        };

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
