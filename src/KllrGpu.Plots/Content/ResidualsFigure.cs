using KllrGpu.Plots.Panels;
using static System.FormattableString;

namespace KllrGpu.Plots.Content;

/// <summary>The histogram of normalized residuals over their Q-Q plot, each beside a standard normal.</summary>
internal static class ResidualsFigure
{
    private const float Height = 140;

    public static Figure? Of(Subject subject)
    {
        Series[][] columns = [.. subject.Columns()
            .Select(column => Array.FindAll(column, one => one.Fit.Distributions.Count > 0))
            .Where(column => column.Length > 0)];
        IEnumerable<Panel[]> panels = columns.Select(column =>
            new[] { Histogram(column) with { Title = subject.Captions.TitleOf(column) }, QuantileQuantile(column) });
        return columns.Length == 0 ? null : subject.Assemble("residuals", [.. panels], columns.SelectMany(c => c));
    }

    private static ResidualDistribution DistributionOf(Series series) =>
        series.Fit.Distributions.First(distribution => distribution.Y == series.Y);

    private static double Normal(double z) => Math.Exp(-z * z / 2) / Math.Sqrt(Math.Tau);

    private static Panel Histogram(Series[] column)
    {
        Trace[] steps = [.. column.Select(one => new Trace([.. Steps(DistributionOf(one))], one.Color))];
        Interval across = Interval.Around(column.SelectMany(one => DistributionOf(one).Edges)) ?? new(-4, 4);
        Trace normal = Trace.Of(Normal, across, Palette.Ink, Stroke.Normal);
        double top = Interval.Around(
            steps.Append(normal).SelectMany(trace => trace.Knots).SelectMany(knot => new[] { knot.Y, knot.Upper }))!
            .Value.High;
        Axis x = new(across.Padded(0.035), "Normalized residual");
        Axis y = new(new(0, top > 0 ? 1.08 * top : 1), "Probability density");
        return new Panel(x, y, Height) { Traces = [.. steps, normal], Notes = NoteIfEmpty(column) };
    }

    private static IEnumerable<Knot> Steps(ResidualDistribution residuals) =>
        from bin in Enumerable.Range(0, residuals.Count > 0 ? residuals.Values.Count : 0)
        from edge in residuals.Edges.Skip(bin).Take(2)
        select new Knot(edge, residuals.Values[bin], Stroke.Solid, residuals.Lower[bin], residuals.Upper[bin]);

    private static Panel QuantileQuantile(Series[] column)
    {
        Trace[] traces =
        [
            .. from one in column
               let residuals = DistributionOf(one)
               let points = residuals.NormalQuantiles.Zip(residuals.Quantiles, (x, y) => new Knot(x, y))
               select new Trace([.. points], one.Color),
        ];
        Knot[] knots = [.. traces.SelectMany(trace => trace.Knots), new(-2, -2), new(2, 2)];
        Interval across = Interval.Around(knots.Select(knot => knot.X))!.Value.Padded(0.05);
        Interval up = Interval.Around(knots.Select(knot => knot.Y))!.Value.Padded(0.05).With(across);
        return new Panel(new Axis(across, "Normal quantile"), new Axis(up, "Residual quantile"), Height)
        {
            Traces = [Trace.Of(z => z, across, Palette.Ink, Stroke.Normal), .. traces],
            Notes = column is [var only] && DistributionOf(only) is { Count: > 0 } alone
                ? Shape(alone)
                : NoteIfEmpty(column),
        };
    }

    private static Label[] Shape(ResidualDistribution residuals)
    {
        (string Name, double Value)[] numbers =
        [
            ("mean", residuals.Mean), ("deviation", residuals.Deviation), ("skewness", residuals.Skewness),
            ("kurtosis", residuals.Kurtosis),
        ];
        return
        [
            Invariant($"{residuals.Count:N0} rows"),
            .. numbers.Where(number => double.IsFinite(number.Value))
                .Select(number => (Label)$"{number.Name} {Ticks.Fixed(number.Value, 2)}"),
        ];
    }

    private static Label[] NoteIfEmpty(Series[] column) =>
        column.Any(one => DistributionOf(one).Count > 0) ? [] : ["No row has a residual"];
}
