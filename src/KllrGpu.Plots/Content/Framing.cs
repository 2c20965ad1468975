using KllrGpu.Plots.Panels;

namespace KllrGpu.Plots.Content;

/// <summary>Chooses the vertical range in which a quantity is seen fairly.</summary>
internal static class Framing
{
    private const double Padding = 0.07;

    /// <summary>The least span of a slope's axis, as a fraction of the slope.</summary>
    private const double LeastSlopeSpan = 0.3;

    /// <summary>The least span of a slope's axis, in typical bands.</summary>
    private const double LeastBands = 8;

    /// <summary>How far beyond a frame an overlaid point may widen it, in spans of that frame.</summary>
    private const double MostReach = 2;

    /// <summary>Only what lies within <paramref name="across"/>, the range of the scale's axis, counts.</summary>
    public static Interval For(
        Quantity quantity, Line[] lines, IEnumerable<Shading> shadings, Interval across, Markers[] markers)
    {
        Interval range = ForCurves(quantity, lines, shadings, across);
        Marker[] points = [.. markers.SelectMany(set => set.Points).Where(point => across.Holds(point.X))];
        return With(range, points.Select(point => (point.Y, point.Up)), quantity == Quantity.Scatter);
    }

    /// <summary>
    /// A range widened for overlaid points and their bars. One that is far off is more likely in other units, and
    /// would flatten the curves, so it is left out.
    /// </summary>
    public static Interval With(Interval range, IEnumerable<(double Value, Interval Bar)> points, bool keepsLow = false)
    {
        Interval reach = range.Padded(MostReach);
        IEnumerable<double> ends = points.Where(point => reach.Holds(point.Value))
            .SelectMany(point => new[] { point.Bar.Low, point.Bar.High })
            .Select(end => Math.Clamp(end, reach.Low, reach.High));
        if (Interval.Around(ends) is not { } held)
        {
            return range;
        }

        double margin = Padding / 2 * range.With(held).Span;
        return range.With(new(keepsLow ? range.Low : held.Low - margin, held.High + margin));
    }

    private static Interval ForCurves(Quantity quantity, Line[] lines, IEnumerable<Shading> shadings, Interval across)
    {
        Knot[] knots =
            [.. lines.SelectMany(line => line.ToTrace().Knots).Where(knot => knot.IsDefined && across.Holds(knot.X))];
        Interval range = Trusted(knots);
        return quantity switch
        {
            Quantity.Correlation => new Interval(-1.05, 1.05),
            Quantity.Scatter or Quantity.ProxyScatter => new(0, range.High > 0 ? (1 + 2 * Padding) * range.High : 1),
            Quantity.Mean => shadings.Select(shading => Occupied(shading.Density, lines, across)).OfType<Interval>()
                .Aggregate(range, (all, next) => knots.Length == 0 ? next : all.With(next))
                .AtLeast(0).Padded(Padding / 2),
            Quantity.Slope or Quantity.QuantileSlope =>
                range.AtLeast(LeastSpanOfSlope(range, knots, lines)).Padded(Padding),
            Quantity.Skewness => range.With(new(-0.5, 0.5)).Padded(Padding),
            Quantity.Kurtosis => (knots.Length == 0 ? new(2, 4) : range.With(new(2, 4))).Padded(Padding),
            _ => range.With(new(0, 0)).AtLeast(lines.Select(ScatterProduct).DefaultIfEmpty().Max() / 2).Padded(Padding),
        };
    }

    /// <summary>
    /// The trusted points with their bands. Sparse and extrapolated ones can be wild, so they may only double that.
    /// </summary>
    private static Interval Trusted(Knot[] knots)
    {
        Interval all = Interval.Around(knots.Select(knot => knot.Y)) ?? default;
        Knot[] solid = Array.FindAll(knots, knot => knot.Stroke == Stroke.Solid);
        return Interval.Around(solid.SelectMany(knot => new[] { knot.Y, knot.Lower, knot.Upper }))?.Towards(all) ?? all;
    }

    /// <summary>
    /// Keeps the noise of a constant slope from filling the panel. A slope of 0 without a band has no size of its
    /// own, so the last measure is the slope that would move the mean by one scatter across the grid.
    /// </summary>
    private static double LeastSpanOfSlope(Interval range, Knot[] knots, Line[] lines)
    {
        double bands = LeastBands * Median(knots.Where(k => k.Stroke == Stroke.Solid).Select(k => k.Upper - k.Lower));
        double natural = Median(
            from line in lines
            let fit = line.Series.Fit
            where (line.Curve.Other ?? fit.Options.X[0]) == fit.Options.X[0]
            select Median(fit.Scatter(line.Curve.Y).Values) / fit.Options.ScatterFactor
                / (fit.Scales.Max() - fit.Scales.Min()));
        return Math.Max(LeastSlopeSpan * Math.Abs(range.At(0.5)), Math.Max(bands, natural));
    }

    /// <summary>The covariance of a perfect correlation, beside which one of 0 should look flat.</summary>
    private static double ScatterProduct(Line line) =>
        Median(line.Series.Fit.Scatter(line.Curve.Y).Values)
        * Median(line.Series.Fit.Scatter(line.Curve.Other ?? line.Curve.Y).Values);

    /// <summary>The range of the response over the grid, less a few outlying rows at each end.</summary>
    private static Interval? Occupied(Density density, Line[] lines, Interval frame)
    {
        const double Outlying = 0.001;
        Interval grid = Interval.Around(lines.SelectMany(line => line.Series.Fit.Scales)) ?? default;
        Interval across = new(density.ScaleRange.Low, density.ScaleRange.High);
        Interval up = new(density.YRange.Low, density.YRange.High);
        double[] counts = new double[density.YBins];
        for (int column = 0; column < density.ScaleBins; column++)
        {
            double scale = across.At((column + 0.5) / density.ScaleBins);
            bool shown = grid.Holds(scale) && frame.Holds(scale);
            for (int row = 0; shown && row < counts.Length; row++)
            {
                counts[row] += density[column, row];
            }
        }

        double total = counts.Sum(), below = 0, above = 0;
        int first = Array.FindIndex(counts, count => (below += count) > Outlying * total);
        int last = Array.FindLastIndex(counts, count => (above += count) > Outlying * total);
        return total > 0
            ? new Interval(up.At((double)first / counts.Length), up.At((last + 1.0) / counts.Length))
            : null;
    }

    private static double Median(IEnumerable<double> values) =>
        values.Where(double.IsFinite).Order().ToArray() is [_, ..] sorted ? sorted[sorted.Length / 2] : 0;
}
