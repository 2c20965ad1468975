using KllrGpu.Plots.Panels;

namespace KllrGpu.Plots.Content;

/// <summary>The panels of one quantity in the column of a response.</summary>
internal static class ResponsePanels
{
    /// <summary>The height of a panel that shows rows, or that stands alone.</summary>
    public const float FullHeight = 165;

    public static IEnumerable<Panel> Of(Subject subject, Series[] column, Quantity quantity, Shading[] shadings)
    {
        Line[] lines = Line.Of(column, one => one.Find(quantity));
        return quantity switch
        {
            Quantity.Mean => [OverRows(subject, column, lines, shadings)],
            Quantity.Slope => Slopes(subject, column),
            Quantity.Quantile => [QuantilePanels.Of(subject, column, shadings)],
            Quantity.QuantileSlope => [QuantilePanels.Slope(subject, column)],
            Quantity.Scatter =>
                [CurvePanel.Of(subject, quantity, lines, [subject.Captions.Scatter("Scatter", lines, ResponseOf)])],
            _ => [CurvePanel.Of(subject, quantity, lines, [quantity.ToString()])],
        };

        static string ResponseOf(Line line) => line.Curve.Y!;
    }

    /// <summary>Curves on the axis of the response itself.</summary>
    public static Panel OverRows(Subject subject, Series[] column, Line[] lines, Shading[] shadings)
    {
        Axis y = subject.Captions.AxisOf(column.Select(one => one.Y!), default);
        Panel panel = CurvePanel.Of(subject, Quantity.Mean, lines, [.. y.Lines], shadings);
        return panel with { Y = panel.Y with { IsLog10 = y.IsLog10 }, Height = FullHeight };
    }

    /// <summary>The slope along the scale, which overlaid results may name differently, and then the others.</summary>
    private static IEnumerable<Panel> Slopes(Subject subject, Series[] column)
    {
        Line[] alongScale = Line.Of(column, one => one.Find(Quantity.Slope, one.Fit.Options.X[0]));
        yield return CurvePanel.Of(subject, Quantity.Slope, alongScale, ["Slope"]);
        foreach (string x in subject.Fits.SelectMany(fit => fit.Options.X.Skip(1)).Distinct())
        {
            Line[] lines = Line.Of(column, one => one.Find(Quantity.Slope, x));
            Panel panel = CurvePanel.Of(subject, Quantity.Slope, lines, []);
            yield return panel with { Y = new Axis(panel.Y.Range, "Slope along", subject.Captions.Symbol(x)) };
        }
    }
}
