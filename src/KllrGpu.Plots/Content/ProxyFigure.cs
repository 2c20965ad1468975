using KllrGpu.Plots.Panels;

namespace KllrGpu.Plots.Content;

/// <summary>The scatter in the scale at fixed responses. All are in the scale's unit, so they share an axis.</summary>
internal static class ProxyFigure
{
    private const float Height = 170;

    /// <summary>Beyond this ratio the axis is logarithmic: σ/|β| is unbounded, and would flatten the rest.</summary>
    private const double MostLinearRatio = 30;

    public static Figure? Of(Subject subject)
    {
        // With one response, all of them together is that response again.
        bool joint = subject.Fits.Any(fit => fit.Options.Y.Count > 1);
        string?[] responses = joint ? [.. subject.Responses, null] : [.. subject.Responses];
        Series[][] columns = subject.Options.Overlay || subject.Fits.Count() == 1
            ? [subject.Overlaid(responses)]
            : [.. responses.Select(y => Array.ConvertAll(subject.ByFit(), one => one with { Y = y }))];
        Line[][] lines = [.. columns.Select(column => Line.Of(column, one => one.Find(Quantity.ProxyScatter)))
            .Where(column => column.Length > 0)];
        Line[] all = [.. lines.SelectMany(column => column)];
        if (all.Length == 0)
        {
            return null;
        }

        Label[] label = [subject.Captions.Scatter("Proxy scatter", all, line => line.Series.Fit.Options.X[0])];
        Axis shared = CurvePanel.Of(subject, Quantity.ProxyScatter, all, label).Y;
        Interval? powers = Interval.Around(all.SelectMany(line => line.ToTrace().Knots)
            .Where(knot => knot.Stroke == Stroke.Solid).Select(knot => Math.Log10(knot.Y)));
        IEnumerable<Panel> panels = lines.Select(Column);
        if (powers is { } range && range.Span > Math.Log10(MostLinearRatio)
            && subject.Options.Limits?.ContainsKey(Quantity.ProxyScatter) != true)
        {
            panels = panels.Select(panel => Logarithmic(panel, range.Padded(0.1)));
        }

        return subject.Assemble("proxy", [.. panels.Chunk(1)], all.Select(line => line.Series));

        Panel Column(Line[] column) =>
            CurvePanel.Of(subject, Quantity.ProxyScatter, column, label) with
            {
                Title = columns.Length > 1 ? subject.Captions.Symbol(column[0].Series.Y) : null,
                Y = shared,
                Height = Height,
            };
    }

    private static Panel Logarithmic(Panel panel, Interval powers) => panel with
    {
        Y = panel.Y with { Range = powers, IsLog10 = true },
        Traces = [.. panel.Traces.Select(trace => trace with { Knots = [.. trace.Knots.Select(Log10)] })],
    };

    /// <summary>A band that reaches 0, as a simultaneous one can, runs off the bottom of the panel.</summary>
    private static Knot Log10(Knot knot) => knot with
    {
        Y = Math.Log10(knot.Y),
        Lower = Math.Log10(Math.Max(knot.Lower, double.Epsilon)),
        Upper = Math.Log10(knot.Upper),
    };
}
