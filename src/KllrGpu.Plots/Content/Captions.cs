using System.Globalization;
using System.Text.RegularExpressions;
using KllrGpu.Plots.Panels;

namespace KllrGpu.Plots.Content;

/// <summary>What a figure calls the columns of a catalog.</summary>
internal sealed partial class Captions(FigureOptions options)
{
    public bool IsLog10(string column) => options.Log10?.Contains(column) == true || Inside(column) is not null;

    /// <summary>An axis for some columns. It shows powers of ten only if they all hold logarithms.</summary>
    public Axis AxisOf(IEnumerable<string> columns, Interval range)
    {
        string[] distinct = [.. columns.Distinct()];
        bool powers = distinct.All(IsLog10);
        IEnumerable<Label> labels = distinct.Select(column => Custom(column) is { } custom
            ? Log10Prefix(IsLog10(column) && !powers) + Label.Parse(custom)
            : powers ? Linear(column) : column);
        return new Axis(range, Label.Join(", ", labels.DistinctBy(label => label.ToString()))) { IsLog10 = powers };
    }

    /// <summary>A column without its unit, for titles and legends. Null stands for all responses together.</summary>
    public Label Symbol(string? column) => column is null ? "all together"
        : Custom(column) is { } custom ? Label.Parse(custom).WithoutUnit()
        : IsLog10(column) ? Linear(column)
        : column;

    /// <summary>The response of a column of panels, or null if the legend names several.</summary>
    public Label? TitleOf(Series[] column) => column.All(one => one.Y == column[0].Y) ? Symbol(column[0].Y) : null;

    /// <summary>A subset's name, such as <c>z from 0.1 to 0.5</c>, with proper signs and any custom label.</summary>
    /// <remarks>A name that holds a file's name or a value of a text column keeps that as it is.</remarks>
    public Label Subset(string name, Analysis analysis, bool isText)
    {
        string? column = analysis.Options.Split?.Column;
        bool ofResiduals = name.StartsWith($"residual({column})", StringComparison.Ordinal);
        if (column is null || !(ofResiduals || name.StartsWith(column, StringComparison.Ordinal)))
        {
            return name;
        }

        // The edges are values of the column as it is stored.
        int at = ofResiduals ? "residual(".Length : 0;
        Label shown = Custom(column) is null ? column : Log10Prefix(IsLog10(column) && !ofResiduals) + Symbol(column);
        string edges = name[(at + column.Length)..];
        return name[..at] + shown
            + (isText ? edges : Signed(analysis.Options.Split?.Bins is null ? edges : Rounded(edges, analysis)));
    }

    /// <summary>A scatter's label with its unit, as far as the columns and the scatter factor tell it.</summary>
    public Label Scatter(Label name, Line[] lines, Func<Line, string> column)
    {
        bool logarithms = lines.All(line => IsLog10(column(line)));
        return name + (lines.Select(line => line.Series.Fit.Options.ScatterFactor).Distinct().ToArray() switch
        {
            [1] when logarithms => " [dex]",
            [var factor] when logarithms && Math.Abs(factor - Math.Log(10)) < 1e-3 => " [ln]",
            [not 1 and var factor] => FormattableString.Invariant($" × {factor:G4}"),
            _ => "",
        });
    }

    /// <summary>Edges that came from quantiles, to a twentieth of the narrowest subset or better.</summary>
    private static string Rounded(string edges, Analysis analysis)
    {
        double narrowest = analysis.Fits.Min(fit => fit.SubsetRange is var (low, high) ? high - low : 0);
        if (narrowest is not (> 1e-4 and < 1e5))
        {
            return edges;
        }

        int decimals = 1 - (int)Math.Floor(Math.Log10(narrowest));
        return Number().Replace(edges, n => Ticks.Fixed(double.Parse(n.Value, CultureInfo.InvariantCulture), decimals));
    }

    private static Label Log10Prefix(bool wanted) => Label.Parse(wanted ? "log_{10} " : "");

    private static string Signed(string text) => MinusSign().Replace(text.Replace("<=", "≤").Replace(">=", "≥"), "−");

    private string? Custom(string column) => options.Labels?.GetValueOrDefault(column);

    /// <summary>The name of what a column is the logarithm of, since that is what its ticks show.</summary>
    private static string Linear(string column) => Inside(column) ?? LogPrefix().Replace(column, "");

    private static string? Inside(string column) =>
        Logarithm.Of(column) is { Function: "log10" } call ? call.Inside : null;

    [GeneratedRegex(@"^([Ll]og(10)?|lg)(_(?=.)|(?=[A-Z]))")]
    private static partial Regex LogPrefix();

    [GeneratedRegex(@"-?[0-9]+(\.[0-9]+)?(E[-+][0-9]+)?")]
    private static partial Regex Number();

    [GeneratedRegex(@"(?<= )-(?=\d)")]
    private static partial Regex MinusSign();
}
