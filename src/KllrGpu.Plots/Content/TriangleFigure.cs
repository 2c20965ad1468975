using KllrGpu.Plots.Panels;

namespace KllrGpu.Plots.Content;

/// <summary>A panel for each pair of responses: one is named above its column, and the other beside its row.</summary>
internal static class TriangleFigure
{
    public static Figure? Covariance(Subject subject) => Of(subject, Quantity.Covariance);

    public static Figure? Correlation(Subject subject) => Of(subject, Quantity.Correlation);

    private static Figure? Of(Subject subject, Quantity quantity)
    {
        Series[] series = Array.FindAll(
            subject.ByFit(), one => one.Fit.Options.Y.Count(subject.Responses.Contains) > 1);
        string[] y = [.. subject.Responses.Where(name => series.Any(one => one.Fit.Options.Y.Contains(name)))];
        if (y.Length == 0)
        {
            return null;
        }

        // A correlation's diagonal would be 1 throughout.
        string[] rows = quantity == Quantity.Correlation ? y[1..] : y;
        float width = rows.Length == 1 ? 250 : rows.Length == 2 ? 190 : 150;
        Panel[][] panels = [.. rows.Select((_, row) => Enumerable.Range(0, row + 1).Select(c => At(row, c)).ToArray())];
        return subject.Assemble(quantity.ToString().ToLowerInvariant(), panels, width, series);

        Panel At(int row, int column)
        {
            Panel panel = CurvePanel.Of(
                subject, quantity, Lines(series, quantity, y[column], rows[row]),
                column == 0 ? [$"{quantity} with", subject.Captions.Symbol(rows[row])] : []);
            return panel with
            {
                Title = row == column ? subject.Captions.Symbol(y[column]) : null,
                X = row == rows.Length - 1 ? panel.X : panel.X.Shared(),

                // Each covariance has its own unit, and so its own numbers.
                Y = column > 0 && quantity == Quantity.Correlation ? panel.Y.Shared() : panel.Y,
                Height = 0.75f * width,
            };
        }
    }

    private static Line[] Lines(Series[] series, Quantity quantity, string first, string second) => first == second
        ? [.. Line.Of(series, one => (one with { Y = first }).Find(Quantity.Scatter))
            .Select(line => line with { IsSquared = true })]
        : Line.Of(
            series,
            one => (one with { Y = first }).Find(quantity, second) ?? (one with { Y = second }).Find(quantity, first));
}
