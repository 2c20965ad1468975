using System.Globalization;
using System.Text;

namespace KllrGpu.Plots.Panels;

/// <summary>One line of text, parts of which may be raised, lowered or slanted.</summary>
internal sealed class Label
{
    public Label(IEnumerable<Run> runs) => Runs = [.. runs.Where(run => run.Text.Length > 0)];

    public IReadOnlyList<Run> Runs { get; }

    /// <summary>Text as it stands, such as the name of a column.</summary>
    public static implicit operator Label(string text) => new([new Run(Printable(text), Script.Normal)]);

    public static Label operator +(Label first, Label second) => new([.. first.Runs, .. second.Runs]);

    /// <summary>Text that may hold scripts and LaTeX.</summary>
    public static Label Parse(string markup) => new(Markup.Read(Printable(markup)));

    public static Label Join(string separator, IEnumerable<Label> labels) => labels
        .Where(label => label.Runs.Count > 0).DefaultIfEmpty("").Aggregate((joined, next) => joined + separator + next);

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

    /// <summary>Without a unit at its end, which stands in square brackets after a space.</summary>
    public Label WithoutUnit()
    {
        int last = Runs.ToList().FindLastIndex(run => run.Script == Script.Normal && run.Text.Contains('['));
        if (last < 0 || !Runs[^1].Text.EndsWith(']'))
        {
            return this;
        }

        string before = Runs[last].Text[..Runs[last].Text.LastIndexOf('[')];
        var rest = new Label([.. Runs.Take(last), Runs[last] with { Text = before }]);
        return rest.Runs is [.., var end] && char.IsWhiteSpace(end.Text[^1])
            && new Label([.. rest.Runs.SkipLast(1), end with { Text = end.Text.TrimEnd() }]) is { Runs: [_, ..] } symbol
                ? symbol
                : this;
    }

    public override string ToString() => string.Concat(Runs.Select(run => run.Script.Rise switch
    {
        < 0 => $"_{{{run.Text}{run.Accent}}}",
        > 0 => $"^{{{run.Text}{run.Accent}}}",
        _ => run.Text + run.Accent,
    }));

    /// <summary>XML has no way to hold a control character or half of a surrogate pair.</summary>
    private static string Printable(string text) => string.Concat(text.EnumerateRunes().Select(letter =>
        Rune.GetUnicodeCategory(letter) is UnicodeCategory.Control or UnicodeCategory.OtherNotAssigned
            ? Rune.ReplacementChar
            : letter));
}

/// <summary>Letters that are drawn alike.</summary>
internal readonly record struct Run(string Text, Script Script)
{
    public bool IsItalic { get; init; }

    public bool IsBold { get; init; }

    /// <summary>A mark over the middle of the letters, such as a dot.</summary>
    public char? Accent { get; init; }

    /// <summary>Whether this starts the second script of a symbol, which stands above or below the first.</summary>
    public bool IsStacked { get; init; }

    /// <summary>Whether this is markup that was not understood, and is shown as it was typed.</summary>
    public bool IsUnknown { get; init; }
}

/// <summary>The size of some letters and the height of their baseline, as fractions of their label's size.</summary>
internal readonly record struct Script(float Size, float Rise)
{
    public static Script Normal => new(1, 0);

    private float Smaller => Math.Max(0.72f * Size, 0.56f);

    public Script Lowered() => new(Smaller, Rise - 0.2f * Size);

    public Script Raised() => new(Smaller, Rise + 0.38f * Size);
}
