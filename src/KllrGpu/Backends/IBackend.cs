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

    /// <summary>
    /// Sums the terms of rows, with Poisson counts in each realization. It may read them more than once.
    /// </summary>
    double[] SumRows(TermProgram terms, Frames frames, int targets, Realizations realizations, RowPass pass);

    /// <summary>Sets the sums of each cell in each realization, from those of one group of each of its pairs.</summary>
    void ResampleGroups(GroupSums groups, Realizations realizations, double[] cellSums);

    /// <summary>Weighs the sums of cells with the kernel of each point, and adds them to its sums.</summary>
    void Combine(TransferProgram transfer, CellSums cells, Frames points, Realizations realizations, double[] sums);

    /// <summary>Solves each point in each realization. See <see cref="Kernels.SolutionIndex"/>.</summary>
    double[] Solve(SumLayout layout, Frames points, Realizations realizations, double[] sums);
}

/// <summary>Adds segments of distinct targets. The caller may refill the batch as soon as this returns.</summary>
internal delegate void AddRows(RowBatch rows, Segment[] segments);

/// <summary>Hands over every batch of some rows.</summary>
internal delegate void RowPass(AddRows add);

/// <summary>Consecutive rows of a batch, the frame to take their terms in, and the sums to add those to.</summary>
internal readonly record struct Segment(int Start, int Count, int Frame, int Target)
{
    /// <summary>Every row in every frame.</summary>
    public static Segment[] Everywhere(int rows, int frames)
    {
        var segments = new Segment[frames];
        for (int frame = 0; frame < frames; frame++)
        {
            segments[frame] = new Segment(0, rows, frame, frame);
        }

        return segments;
    }
}

/// <summary>The sums of the groups of each cell.</summary>
/// <param name="Cells">The number of cells.</param>
/// <param name="Sums">The number of sums of a group.</param>
/// <param name="Groups">The number of groups of a cell.</param>
/// <param name="Values">The sums, as [cell, sum, group].</param>
/// <param name="Keys">The key of each group's counts, as [cell, group].</param>
internal sealed record GroupSums(int Cells, int Sums, int Groups, double[] Values, ulong[] Keys);

/// <summary>The sums of cells in some realizations, as [cell, sum, realization].</summary>
internal sealed record CellSums(Frames Frames, Realizations Realizations, double[] Values);
