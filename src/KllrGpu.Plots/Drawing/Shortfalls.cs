using KllrGpu.Plots.Panels;
using static System.FormattableString;

namespace KllrGpu.Plots.Drawing;

/// <summary>The warnings about what a figure cannot show as it was asked to.</summary>
internal static class Shortfalls
{
    public static IEnumerable<string> Of(string figure, Sheet sheet)
    {
        var print = new Print(sheet);
        Label[] labels = [.. print.Page.Texts.Select(text => text.Label)];
        string?[] all =
        [
            .. labels.SelectMany(label => label.Runs).Where(run => run.IsUnknown).Select(run => Unknown(run.Text)),
            labels.SelectMany(Typesetter.Lacking).Distinct().ToArray() is [_, ..] lacking
                ? $"The font of the figures lacks {string.Join(' ', lacking)}, so boxes are drawn instead."
                : null,
            print.IsTooLarge
                ? Invariant($"The panels of '{figure}' do not fit that size, so it is {print.Size.Width / 72:0.0} by ")
                    + Invariant($"{print.Size.Height / 72:0.0} inches. Choose fewer panels, or a smaller font.")
                : null,
            .. sheet.Panels.SelectMany(panel => new[] { panel.X, panel.Y }).Select(Misnamed),
            .. sheet.Panels.SelectMany(panel => panel.Markers, Outside),
        ];
        return all.OfType<string>().Distinct();
    }

    private static string Unknown(string typed) => typed switch
    {
        "$" => "A label has a $ without its partner, which is drawn as it stands. In a shell, put LaTeX in single "
            + "quotes, since double quotes expand $M.",
        ['\\', _, ..] => $"The LaTeX command {typed} is not understood, and is drawn as it was typed. "
            + "A symbol can also be typed as itself, such as ☉.",
        _ => $"A label has a stray {typed}, which is drawn as it stands.",
    };

    private static string? Misnamed(Axis axis) =>
        axis is { IsLog10: true, Lines: [var label, ..] } && $"{label}" is ['l', 'o', 'g', not (>= 'a' and <= 'z'), ..]
            ? $"The axis '{label}' shows powers of ten, so label it with the quantity itself, not its logarithm."
            : null;

    private static string? Outside(Panel panel, Markers markers)
    {
        int outside = markers.Points.Count(point => !panel.X.Range.Holds(point.X) || !panel.Y.Range.Holds(point.Y));
        string name = markers.Name.Runs.Count > 0 ? $"'{markers.Name}'" : $"set {markers.Turn + 1}";
        return markers.Points.Count == 0 ? $"No point of {name} has both of its values."
            : outside == 0 ? null
            : $"{outside} of the {Words.Count(markers.Points.Count, "point")} of {name} "
                + $"{(outside == 1 ? "lies" : "lie")} beyond the frame. Widen the limits, or check that the points are "
                + "in the fit's own values, such as logarithms.";
    }
}
