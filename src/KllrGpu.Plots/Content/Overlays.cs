using KllrGpu.Plots.Panels;

namespace KllrGpu.Plots.Content;

/// <summary>Finds the panel of each <see cref="PointSet"/>, and the ends of its bars.</summary>
internal static class Overlays
{
    public static IEnumerable<Markers> All(FigureOptions options) => (options.Points ?? []).Select(MarkersOf);

    /// <summary>Of several panels of slopes, points go in the one along the scale.</summary>
    public static IEnumerable<Markers> In(FigureOptions options, Quantity quantity, Line[] lines) =>
        from set in (options.Points ?? []).Index()
        where FigureRules.AxisOf(set.Item.Panel) == quantity && lines.Any(line =>
            (set.Item.Response ?? line.Curve.Y) == line.Curve.Y
            && (quantity != Quantity.Slope || line.Curve.Other == line.Series.Fit.Options.X[0]))
        select MarkersOf(set.Item, set.Index);

    private static Markers MarkersOf(PointSet set, int turn)
    {
        IEnumerable<Marker> points =
            from i in Enumerable.Range(0, set.X.Count)
            where double.IsFinite(set.X[i]) && double.IsFinite(set.Y[i])
            select new Marker(set.X[i], set.Y[i], Bar(set.X[i], set.XErrors, i), Bar(set.Y[i], set.YErrors, i));
        return new Markers(
            Label.Parse(set.Name ?? ""), [.. points], set.Color is null ? Palette.Ink : Palette.Parse(set.Color)!.Value,
            turn);
    }

    private static Interval Bar(double value, (IReadOnlyList<double>, IReadOnlyList<double>)? errors, int point)
    {
        return errors is var (minus, plus) ? new(value - Length(minus), value + Length(plus)) : new(value, value);

        double Length(IReadOnlyList<double> lengths) => double.IsNaN(lengths[point]) ? 0 : Math.Abs(lengths[point]);
    }
}
