using KllrGpu.Plots.Panels;

namespace KllrGpu.Plots.Content;

/// <summary>A curve to draw.</summary>
/// <param name="Series">Its fit and colour.</param>
/// <param name="Curve">Its numbers.</param>
/// <param name="IsSquared">Whether to draw their squares, as for the variance from a scatter.</param>
internal sealed record Line(Series Series, Curve Curve, bool IsSquared = false)
{
    /// <inheritdoc cref="Trace.IsThin"/>
    public bool IsThin { get; init; }

    /// <summary>The curves that the series have.</summary>
    public static Line[] Of(IEnumerable<Series> series, Func<Series, Curve?> find) =>
        [.. series.Select(one => find(one) is { } curve ? new Line(one, curve) : null).OfType<Line>()];

    /// <summary>A simultaneous band can reach below 0, where no scatter lies.</summary>
    public double Shown(double value) => IsSquared ? value * Math.Max(value, 0) : value;

    /// <summary>In order of scale, since a grid may be given in any.</summary>
    public Trace ToTrace() =>
        new([.. Series.Fit.Scales.Select(KnotAt).OrderBy(knot => knot.X)], Series.Color) { IsThin = IsThin };

    private Knot KnotAt(double scale, int point)
    {
        Stroke stroke = Curve.Statuses[point] switch
        {
            PointStatus.Ok => Stroke.Solid,
            PointStatus.Extrapolated => Stroke.Extrapolated,
            _ => Stroke.Sparse,
        };
        return new Knot(scale, Shown(Curve.Values[point]), stroke, Shown(Curve.Lower[point]), Shown(Curve.Upper[point]))
        {
            Status = Curve.Statuses[point],
        };
    }
}
