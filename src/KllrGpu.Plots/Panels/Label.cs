using System.Globalization;
using System.Text;
using System.Text.RegularExpressions;

namespace KllrGpu.Plots.Panels;

/// <summary>One line of text, parts of which may be raised or lowered.</summary>
internal sealed partial class Label
{
    private Label(IEnumerable<Run> runs) => Runs = [.. runs.Where(run => run.Text.Length > 0)];

    public IReadOnlyList<Run> Runs { get; }

    /// <summary>Text as it stands, such as the name of a column.</summary>
    public static implicit operator Label(string text) => new([new Run(Printable(text), Script.Normal)]);

    public static Label operator +(Label first, Label second) => new([.. first.Runs, .. second.Runs]);

    /// <summary>Text in which _{…} and ^{…} are scripts.</summary>
    public static Label Parse(string markup) => new(Scripts().Split(Printable(markup)).Select(
        (part, place) => place % 2 == 0
            ? new Run(part, Script.Normal)
            : new Run(part[2..^1], part[0] == '_' ? Script.Lowered : Script.Raised)));

    public static Label Join(string separator, IEnumerable<Label> labels) =>
        labels.DefaultIfEmpty("").Aggregate((joined, next) => joined + separator + next);

    /// <summary>The first letters, and an ellipsis.</summary>
    public Label Cut(int letters)
    {
        var kept = new List<Run>();
        foreach (Run run in Runs)
        {
            kept.Add(run with { Text = string.Concat(run.Text.EnumerateRunes().Take(letters)) });
            letters -= run.Text.Length;
        }

        return new Label(kept) + "…";
    }

    public override string ToString() => string.Concat(Runs.Select(run => run.Script switch
    {
        Script.Lowered => $"_{{{run.Text}}}",
        Script.Raised => $"^{{{run.Text}}}",
        _ => run.Text,
    }));

    /// <summary>XML has no way to hold a control character or half of a surrogate pair.</summary>
    private static string Printable(string text) => string.Concat(text.EnumerateRunes().Select(letter =>
        Rune.GetUnicodeCategory(letter) is UnicodeCategory.Control or UnicodeCategory.OtherNotAssigned
            ? Rune.ReplacementChar
            : letter));

    [GeneratedRegex(@"([_^]\{[^{}]*\})")]
    private static partial Regex Scripts();
}

internal readonly record struct Run(string Text, Script Script);

internal enum Script
{
    Normal,
    Lowered,
    Raised,
}
