using KllrGpu.Analyses;
using KllrGpu.Rows;

namespace KllrGpu.Fitting;

/// <summary>Rows that are fitted by themselves: a whole catalog, or one subset.</summary>
internal sealed record Part(Job Job, RowSource Rows)
{
    public Subset? Subset { get; init; }

    /// <summary>The fit whose outliers these rows lack.</summary>
    public FitResult? Unclipped { get; init; }

    /// <summary>One parallel pass for consecutive parts. The work gets a part's place, a block and its thread.</summary>
    public static void InParallel(IReadOnlyList<Part> parts, Action<int, RowBatch, int> work)
    {
        if (parts is [var only])
        {
            only.Rows.InParallel((block, thread) => work(0, block, thread));
        }
        else
        {
            SubsetRows.InParallel([.. parts.Select(part => (SubsetRows)part.Rows)], work);
        }
    }
}
