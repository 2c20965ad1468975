using KllrGpu.Plots.Panels;
using static System.FormattableString;

namespace KllrGpu.Plots.Content;

/// <summary>
/// The panels of quantiles. The population's range is hatched between thin lines, since a filled area means
/// uncertainty in every other figure, and each of these curves has such a band too.
/// </summary>
internal static class QuantilePanels
{
    private const double Median = 0.5;

    /// <summary>The median and the range of the population, over its rows.</summary>
    public static Panel Of(Subject subject, Series[] column, Shading[] shadings)
    {
        Line[][] bySeries = [.. column.Select(one => LinesOf(one, Quantity.Quantile))];
        return ResponsePanels.OverRows(subject, column, [.. bySeries.SelectMany(lines => lines)], shadings) with
        {
            HasQuantiles = true,
            Hatchings = [.. bySeries.Where(lines => lines.Length > 1).Select(RangeOf)],
        };
    }

    /// <summary>The slope of the middle quantile alone, since slopes cross and could not be told apart.</summary>
    public static Panel Slope(Subject subject, Series[] column)
    {
        Line[] lines =
        [
            .. column.Select(one => LinesOf(one, Quantity.QuantileSlope))
                .Select(own => own.MinBy(line => Math.Abs(LevelOf(line) - Median)))
                .OfType<Line>().Select(line => line with { IsThin = false }),
        ];
        string names = string.Join(", ", lines.Select(line => NameOf(LevelOf(line))).Distinct());
        return CurvePanel.Of(subject, Quantity.QuantileSlope, lines, ["Slope of the", names]);
    }

    /// <summary>The entries of a legend, for each set of quantiles that some series has.</summary>
    public static IEnumerable<LegendEntry> Entries(Series[] series, ScottPlot.Color key) =>
        series.SelectMany(one => EntriesOf([.. (one.Fit.Options.Quantiles ?? []).Order()], key))
            .DistinctBy(entry => entry.Label.ToString());

    private static IEnumerable<LegendEntry> EntriesOf(double[] levels, ScottPlot.Color key)
    {
        foreach (double level in levels.Where(level => IsMain(level, levels.Length)))
        {
            yield return new(NameOf(level), key, Swatch.Line);
        }

        if (levels is [var low, .. var inner, var high])
        {
            yield return new($"{Ordinal(low)} to {Ordinal(high)} percentile", key, Swatch.Hatching);
            if (inner.Where(level => level != Median).Select(Ordinal).ToArray() is [_, ..] others)
            {
                yield return new($"{string.Join(", ", others)} percentile", key, Swatch.ThinLine);
            }
        }
    }

    private static Line[] LinesOf(Series series, Quantity quantity) =>
    [
        .. from curve in series.Fit.Curves
           where curve.Quantity == quantity && curve.Y == series.Y
           orderby curve.Probability
           let isMain = IsMain(curve.Probability!.Value, series.Fit.Options.Quantiles!.Count)
           select new Line(series, curve) { IsThin = !isMain },
    ];

    private static Hatching RangeOf(Line[] lines, int turn)
    {
        Trace low = lines[0].ToTrace(), high = lines[^1].ToTrace();
        IEnumerable<Knot> ends = low.Knots.Zip(high.Knots, (a, b) => a with { Lower = a.Y, Upper = b.Y });
        return new Hatching(low with { Knots = [.. ends] }, turn);
    }

    private static bool IsMain(double level, int levels) => level == Median || levels == 1;

    private static double LevelOf(Line line) => line.Curve.Probability!.Value;

    private static string NameOf(double level) => level == Median ? "median" : $"{Ordinal(level)} percentile";

    private static string Ordinal(double level)
    {
        string number = Invariant($"{100 * level:G10}");
        return number + (number.Contains('.') || number is ['1', _] ? "th"
            : number[^1] switch { '1' => "st", '2' => "nd", '3' => "rd", _ => "th" });
    }
}
