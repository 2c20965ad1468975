using KllrGpu.Analyses;
using KllrGpu.Rows;

namespace KllrGpu.Fitting;

/// <summary>Rows that are fitted by themselves: a whole catalog, or one subset.</summary>
internal sealed record Part(Job Job, RowSource Rows)
{
    public Subset? Subset { get; init; }

    /// <summary>The fit whose outliers these rows lack.</summary>
    public FitResult? Unclipped { get; init; }
}
