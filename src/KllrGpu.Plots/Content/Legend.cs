using KllrGpu.Plots.Panels;
using static System.FormattableString;
using Color = ScottPlot.Color;

namespace KllrGpu.Plots.Content;

/// <summary>Names each colour of a figure, then each kind of mark that it uses.</summary>
internal static class Legend
{
    /// <summary>More colours than this are a ramp, which a few names along it explain.</summary>
    private const int MostNames = 48;

    private const int NamesOnRamp = 12;

    public static IEnumerable<LegendEntry> Of(Series[] series, Panel[] panels, LegendParts hidden)
    {
        Trace[] traces = [.. panels.SelectMany(panel => panel.Traces)];
        Knot[] knots = [.. traces.SelectMany(trace => trace.Knots).Where(knot => knot.IsDefined)];
        Series[] colours = [.. series.DistinctBy(one => (one.Color, one.Label.ToString()))];
        Color key = colours is [var only] ? only.Color : Palette.Grey;
        bool hasQuantiles = panels.Any(panel => panel.HasQuantiles);
        (LegendParts Part, IEnumerable<LegendEntry> Entries)[] parts =
        [
            (LegendParts.Names, Names(colours, traces)),
            (LegendParts.Points, Points(panels)),
            (LegendParts.Quantiles, hasQuantiles ? QuantilePanels.Entries(series, key) : []),
            (LegendParts.Band, Band(series, knots, key, hasQuantiles ? "uncertainty" : "band")),
            (LegendParts.Status, Strokes(knots, key, Stroke.Sparse, Stroke.Extrapolated)),
            (LegendParts.Reference, Strokes(knots, Palette.Ink, Stroke.Truth, Stroke.Normal)),
            (LegendParts.Rows, Rows([.. panels.SelectMany(panel => panel.Shadings)])),
        ];
        return parts.Where(part => !hidden.HasFlag(part.Part)).SelectMany(part => part.Entries);
    }

    private static IEnumerable<LegendEntry> Names(Series[] colours, Trace[] traces)
    {
        bool namesAll = colours.Length <= MostNames;
        IEnumerable<Series> named = namesAll
            ? colours
            : Enumerable.Range(0, NamesOnRamp).Select(i => colours[i * (colours.Length - 1) / (NamesOnRamp - 1)]);
        foreach (Series one in named.Where(one => one.Label.Runs.Count > 0))
        {
            bool drawn = traces.Any(trace => trace.Color == one.Color && trace.IsEstimate);
            yield return new LegendEntry(drawn ? one.Label : one.Label + " (undefined)", one.Color, Swatch.Line);
        }

        if (!namesAll)
        {
            yield return new LegendEntry("others take the colours between these", Palette.Grey, Swatch.Line);
        }
    }

    private static IEnumerable<LegendEntry> Points(Panel[] panels) => panels.SelectMany(panel => panel.Markers)
        .Where(set => set.Name.Runs.Count > 0).DistinctBy(set => set.Turn).OrderBy(set => set.Turn)
        .Select(set => new LegendEntry(set.Name, set.Color, Swatch.Marker) { Turn = set.Turn });

    private static IEnumerable<LegendEntry> Band(Series[] series, Knot[] knots, Color key, string noun)
    {
        // A histogram's band is counting noise in each bin, whatever the bands of the curves are.
        bool alongScale = knots.All(knot => knot.Stroke != Stroke.Normal);
        IEnumerable<string> levels = series.Select(one => Level(one.Fit.Options, alongScale)).Distinct();
        return knots.Any(knot => knot.HasBand) ? [new($"{string.Join(" or ", levels)} {noun}", key, Swatch.Band)] : [];
    }

    /// <summary>Dashes stand for several statuses, so they are named for those that the figure has.</summary>
    private static IEnumerable<LegendEntry> Strokes(Knot[] knots, Color color, params Stroke[] strokes) =>
        from stroke in strokes
        let statuses = knots.Where(knot => knot.Stroke == stroke).Select(knot => knot.Status).Distinct().ToArray()
        where statuses.Length > 0
        let names = statuses.Order().Select(status => status == PointStatus.Ok ? Words.Of(stroke) : Words.Of(status))
        select new LegendEntry(string.Join(" or ", names), color, Swatch.Line, stroke);

    private static IEnumerable<LegendEntry> Rows(Shading[] shadings)
    {
        if (Array.Find(shadings, shading => shading.Dots is null) is { } shaded)
        {
            yield return new(Invariant($"1 to {shaded.Most:N0} rows per bin"), Palette.Grey, Swatch.Shades);
        }

        if (shadings.Any(shading => shading.Dots is not null))
        {
            yield return new("rows", Palette.Grey, Swatch.Dots);
        }
    }

    private static string Level(FitOptions options, bool alongScale) =>
        Invariant($"{options.Percentiles.Upper - options.Percentiles.Lower:G4}%")
        + (options.Simultaneous && alongScale ? " simultaneous" : "");
}
