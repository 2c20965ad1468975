using KllrGpu.Plots.Panels;
using Color = ScottPlot.Color;

namespace KllrGpu.Plots.Content;

/// <summary>What one colour stands for: a fit, and one of its responses unless the figure is of pairs.</summary>
internal sealed record Series(Analysis Analysis, FitResult Fit, string? Y, Label Label, Color Color)
{
    /// <summary>The curve of a quantity for this response, or null if the fit has none.</summary>
    public Curve? Find(Quantity quantity, string? other = null) =>
        Fit.Curves.FirstOrDefault(curve => curve.Quantity == quantity && curve.Y == Y && curve.Other == other);
}
