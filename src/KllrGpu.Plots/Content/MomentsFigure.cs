using KllrGpu.Plots.Panels;

namespace KllrGpu.Plots.Content;

/// <summary>The skewness over the kurtosis.</summary>
internal static class MomentsFigure
{
    public static Figure? Of(Subject subject)
    {
        Series[][] columns = [.. subject.Columns()
            .Select(column => Array.FindAll(column, one => one.Find(Quantity.Skewness) is not null))
            .Where(column => column.Length > 0)];
        return columns.Length == 0
            ? null
            : subject.Assemble("moments", [.. columns.Select(Stack)], columns.SelectMany(column => column));

        Panel[] Stack(Series[] column) => CurvePanel.Stack(
            Shape(column, Quantity.Skewness) with { Title = subject.Captions.TitleOf(column) },
            Shape(column, Quantity.Kurtosis));

        Panel Shape(Series[] column, Quantity quantity) =>
            CurvePanel.Of(subject, quantity, Line.Of(column, one => one.Find(quantity)), [quantity.ToString()]);
    }
}
