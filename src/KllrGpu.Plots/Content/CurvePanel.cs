using KllrGpu.Plots.Panels;

namespace KllrGpu.Plots.Content;

/// <summary>The panel of one quantity along the scale, of which most figures are made.</summary>
internal static class CurvePanel
{
    public const float Height = 105;

    public static Panel Of(
        Subject subject, Quantity quantity, Line[] lines, Label[] label, IReadOnlyList<Shading>? shadings = null)
    {
        Markers[] markers = [.. Overlays.In(subject.Options, quantity, lines)];
        Interval range = LimitsOf(subject.Options, quantity, lines)
            ?? Framing.For(quantity, lines, shadings ?? [], subject.Scale.Range, markers);
        label = subject.Options.AxisLabels?.GetValueOrDefault(quantity) is { } custom ? [Label.Parse(custom)] : label;
        double neutral = NeutralOf(quantity);
        Trace[] estimates = [.. lines.Select(line => line.ToTrace())];
        Trace guide = new(
            [new(subject.Scale.Range.Low, neutral, Stroke.Guide), new(subject.Scale.Range.High, neutral, Stroke.Guide)],
            Palette.Guide);
        return new Panel(subject.Scale, new Axis(range, label), Height)
        {
            Shadings = shadings ?? [],
            Markers = markers,
            Traces = [guide, .. estimates, .. Truths(subject.Options.Truth, lines)],
            Notes = estimates.Any(trace => trace.IsEstimate) ? []
                : lines.Length == 0 ? ["Not measured"]
                : ["Undefined at every point"],
        };
    }

    /// <summary>Panels one above another, on the scale axis of the lowest.</summary>
    public static Panel[] Stack(params Panel[] panels) =>
        [.. panels[..^1].Select(panel => panel with { X = panel.X.Shared() }), panels[^1]];

    /// <summary>Responses that share a panel get an axis that holds the limits of each.</summary>
    private static Interval? LimitsOf(FigureOptions options, Quantity quantity, Line[] lines)
    {
        (double Low, double High)[] own =
        [
            .. from limit in options.ResponseLimits?.ToArray() ?? []
               where limit.Key.Quantity == quantity && lines.Any(line => line.Curve.Y == limit.Key.Y)
               select limit.Value,
        ];
        own = own.Length == 0 && options.Limits?.TryGetValue(quantity, out var ends) == true ? [ends] : own;
        return Interval.Around(own.SelectMany(limit => new[] { limit.Low, limit.High }))?.AtLeast(0);
    }

    /// <summary>The value for normal, independent residuals with no trend.</summary>
    private static double NeutralOf(Quantity quantity) => quantity switch
    {
        Quantity.Kurtosis => 3,
        Quantity.Slope or Quantity.QuantileSlope or Quantity.Skewness => 0,
        Quantity.Covariance or Quantity.Correlation => 0,
        _ => double.NaN,
    };

    private static IEnumerable<Trace> Truths(Func<Curve, double, double>? truth, Line[] lines) =>
        from line in lines.DistinctBy(line => (line.Curve.Y, line.Curve.Other))
        where truth is not null
        let grid = Interval.Around(line.Series.Fit.Scales) ?? default
        select Trace.Of(scale => line.Shown(truth!(line.Curve, scale)), grid, Palette.Ink, Stroke.Truth);
}
