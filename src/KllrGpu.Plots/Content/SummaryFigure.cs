using KllrGpu.Plots.Panels;

namespace KllrGpu.Plots.Content;

/// <summary>The mean over the density of rows, the slope along each regressor, and the scatter.</summary>
internal static class SummaryFigure
{
    private const float MeanHeight = 165;

    public static Figure Of(Subject subject)
    {
        Series[][] columns = subject.Columns();
        Shading[][] shadings = [.. columns.Select(column => Shadings(column).ToArray())];
        double most = shadings.SelectMany(column => column).Select(shading => shading.Most).DefaultIfEmpty().Max();

        // Null stands for the scale, which overlaid results may name differently.
        string?[] regressors = [null, .. subject.Fits.SelectMany(fit => fit.Options.X.Skip(1)).Distinct()];
        IEnumerable<Panel[]> panels = columns.Zip(shadings, (column, under) => CurvePanel.Stack(
        [
            Mean(subject, column, [.. under.Select(shading => shading with { Most = most })]),
            .. regressors.Select(x => Slope(subject, column, x)),
            Scatter(subject, column),
        ]));
        return subject.Assemble("summary", [.. panels], columns.SelectMany(column => column));
    }

    private static Panel Mean(Subject subject, Series[] column, Shading[] shadings)
    {
        Line[] lines = Line.Of(column, one => one.Find(Quantity.Mean));
        Panel panel = CurvePanel.Of(subject, Quantity.Mean, lines, [], shadings);
        Axis y = subject.Captions.AxisOf(column.Select(one => one.Y!), panel.Y.Range);
        return panel with { Y = y, Height = MeanHeight };
    }

    private static Panel Slope(Subject subject, Series[] column, string? x) => CurvePanel.Of(
        subject, Quantity.Slope, Line.Of(column, one => one.Find(Quantity.Slope, x ?? one.Fit.Options.X[0])),
        x is null ? ["Slope"] : ["Slope along", subject.Captions.Symbol(x)]);

    private static Panel Scatter(Subject subject, Series[] column)
    {
        Line[] lines = Line.Of(column, one => one.Find(Quantity.Scatter));
        return CurvePanel.Of(
            subject, Quantity.Scatter, lines, [subject.Captions.Scatter("Scatter", lines, line => line.Curve.Y!)]);
    }

    /// <summary>A response that several analyses share gets none, since their rows may differ.</summary>
    private static IEnumerable<Shading> Shadings(Series[] column) =>
        from response in column.GroupBy(one => one.Y)
        let first = response.First()
        where response.All(one => one.Analysis == first.Analysis)
        from density in first.Analysis.Densities
        where density.Y == response.Key
        let isTinted = response.Count() == 1 && column.Length > 1
        select new Shading(density, isTinted ? first.Color : Palette.Grey, Fullest(density));

    private static double Fullest(Density density) => Enumerable.Range(0, density.ScaleBins)
        .Max(column => Enumerable.Range(0, density.YBins).Max(row => density[column, row]));
}
