using KllrGpu.Cells;
using KllrGpu.Rows;
using KllrGpu.Sums;

namespace KllrGpu.Backends;

/// <summary>
/// The arithmetic of a fit, on one kind of hardware. Sums and solutions are laid out as [target, value, realization].
/// A backend adds in a fixed order, so a rerun gives the same bits.
/// </summary>
internal interface IBackend
{
    Backend Kind { get; }

    /// <summary>The hardware, for people.</summary>
    string Device { get; }

    /// <summary>The most batches of rows that it can take in one round.</summary>
    int MostBatches => int.MaxValue;

    /// <summary>The most rows that it wants in one batch.</summary>
    int MostBatchRows => int.MaxValue;

    /// <summary>Starts one thread's part of a summary, with sums about the line of the pivot.</summary>
    ICellCollector StartSummary(CellScheme scheme, Frames pivot);

    /// <summary>Starts to sum the terms of rows, with Poisson counts in each realization.</summary>
    IRowSums StartRowSums(TermProgram terms, Frames frames, int targets, Realizations realizations);

    /// <summary>Weighs the sums of cells with the kernel of each point, and adds them to its sums.</summary>
    void Combine(TransferProgram transfer, CellSums cells, Frames points, Realizations realizations, double[] sums);

    /// <summary>The same in each realization, where a cell's sums are those of its groups times their counts.</summary>
    void CombineGroups(
        TransferProgram transfer, GroupSums groups, Frames points, Realizations realizations, double[] sums);

    /// <summary>Solves each point in each realization. See <see cref="Kernels.SolutionIndex"/>.</summary>
    double[] Solve(SumLayout layout, Frames points, Realizations realizations, double[] sums);

    /// <summary>Sums and solves realizations in one step, or gives null if the separate steps cost no more.</summary>
    double[]? SumAndSolve(SummaryParts summary, SumLayout layout, Frames points, Realizations realizations) => null;
}

/// <summary>Finds the cells of rows that come in any order, and sums each cell by group.</summary>
internal interface ICellCollector
{
    /// <summary>The cells that have sums so far.</summary>
    int Count { get; }

    /// <summary>Adds a block, or returns false if that would take more than so many cells.</summary>
    bool TryAdd(RowBatch rows, long mostCells);

    /// <summary>Adds any rows that still wait, or returns false if they would take too many cells.</summary>
    bool TryFlush() => true;

    /// <summary>The cells that have sums, each valid until the next, and the rows of all other cells.</summary>
    (IEnumerable<Cell> Cells, RowBatch Loose) Finish();
}

/// <summary>Sums that rows are added to. Adding or finishing may throw a <see cref="ReadAgainException"/>.</summary>
internal interface IRowSums
{
    /// <summary>
    /// Readies segments of distinct targets, and returns the step that adds them. See <see cref="Pass{T, U}.Prepare"/>.
    /// </summary>
    Action Prepare(RowBatch rows, RowOrder order, int thread);

    double[] Finish();
}

/// <summary>The sums of the groups of each cell.</summary>
/// <param name="Frames">The frame of each cell.</param>
/// <param name="Groups">The number of groups of a cell.</param>
/// <param name="Values">The sums of each cell, as [sum, group].</param>
/// <param name="Keys">The key of each group's counts, as [cell, group].</param>
/// <param name="Draw">The kind of those counts.</param>
internal sealed record GroupSums(Frames Frames, int Groups, double[][] Values, ulong[] Keys, Draw Draw)
{
    public int Cells => Values.Length;

    public int Sums => Cells == 0 ? 0 : Values[0].Length / Groups;

    public GroupSums Slice(int first, int count) => this with
    {
        Frames = Frames.Slice(first, count),
        Values = Values[first..(first + count)],
        Keys = Keys[(first * Groups)..((first + count) * Groups)],
    };
}

/// <summary>The sums of cells in some realizations, as [cell, sum, realization].</summary>
internal sealed record CellSums(Frames Frames, Realizations Realizations, double[] Values);

/// <summary>What a summary adds to a point: its loose rows, and its cells, as groups or already resampled.</summary>
internal sealed record SummaryParts(TransferProgram Transfer, RowBatch Loose, GroupSums? Groups, CellSums? Cells);
