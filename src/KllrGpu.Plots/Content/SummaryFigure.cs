using KllrGpu.Plots.Panels;

namespace KllrGpu.Plots.Content;

/// <summary>
/// A column of panels for each response. Unless others are chosen, they are the mean over the rows, the slope along
/// each regressor, and the scatter.
/// </summary>
internal static class SummaryFigure
{
    public static Figure Of(Subject subject) => Of(
        subject, "summary", subject.Columns(),
        [.. subject.Options.Panels?.Distinct() ?? [Quantity.Mean, Quantity.Slope, Quantity.Scatter]]);

    public static Figure? Moments(Subject subject) =>
        WhereMeasured(subject, "moments", Quantity.Skewness, Quantity.Kurtosis);

    public static Figure? Quantiles(Subject subject) => WhereMeasured(subject, "quantiles", Quantity.Quantile);

    private static Figure? WhereMeasured(Subject subject, string name, params Quantity[] quantities)
    {
        Series[][] columns = [.. subject.Columns()
            .Select(column => Array.FindAll(column, one => one.Find(quantities[0]) is not null))
            .Where(column => column.Length > 0)];
        return columns.Length == 0 ? null : Of(subject, name, columns, quantities);
    }

    private static Figure Of(Subject subject, string name, Series[][] columns, Quantity[] quantities)
    {
        bool namesResponse = quantities.Any(quantity => FigureRules.AxisOf(quantity) == Quantity.Mean);
        Shading[][] shadings = namesResponse ? Shadings.Of(columns) : [.. columns.Select(_ => Array.Empty<Shading>())];
        return subject.Assemble(name, [.. columns.Zip(shadings, Column)], columns.SelectMany(column => column));

        Panel[] Column(Series[] column, Shading[] under)
        {
            Panel[] panels = [.. quantities.SelectMany(one => ResponsePanels.Of(subject, column, one, under))];
            panels[0] = panels[0] with
            {
                Height = panels.Length == 1 ? ResponsePanels.FullHeight : panels[0].Height,

                // One response needs no title if the user has named each of its axes.
                Title = namesResponse || (columns.Length == 1 && quantities.All(IsNamed))
                    ? null
                    : subject.Captions.TitleOf(column),
            };
            return CurvePanel.Stack(panels);
        }

        bool IsNamed(Quantity quantity) => subject.Options.AxisLabels?.ContainsKey(quantity) == true;
    }
}
