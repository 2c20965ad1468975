using KllrGpu.Cells;
using KllrGpu.Execution;
using KllrGpu.Sums;

namespace KllrGpu.Summaries;

/// <summary>Lets the cells that were made for one fit serve another.</summary>
internal static class SummaryViews
{
    /// <summary>A summary that shares these cells and loose rows, for points of another degree.</summary>
    public static CellSummary Serving(this CellSummary summary, SumLayout points) =>
        new CellSummary(summary.Scheme with { Layout = summary.Layout.Serving(points) }, summary.Pivot)
            .Holding(summary.Cells, summary.Loose);

    /// <summary>The summary that the same rows would give with at most so many groups, a power of two.</summary>
    public static CellSummary Regrouped(this CellSummary summary, int groups)
    {
        return groups >= summary.Groups
            ? summary
            : new CellSummary(summary.Scheme with { Groups = groups }, summary.Pivot)
                .Holding(summary.Cells.Select(Folded), summary.Loose);

        Cell Folded(Cell cell)
        {
            var sums = new double[summary.Layout.Sums.Count * groups];
            for (int first = 0; first < cell.Sums.Length; first += groups)
            {
                Arrays.AddInto(sums.AsSpan(first / summary.Groups * groups, groups), cell.Sums.AsSpan(first, groups));
            }

            var folded = new Cell(cell.Bounds) { Frame = cell.Frame, Sums = sums, Cancelled = cell.Cancelled };
            folded.Include(cell.Low, cell.High);
            return folded;
        }
    }

    /// <summary>
    /// A summary of uniform cells with those merged, group by group, into cells of a width, or wider in any zones.
    /// It is the summary itself if they are that wide already.
    /// </summary>
    public static CellSummary Coarsened(this CellSummary summary, double width, Zones? zones = null)
    {
        if (width <= summary.Binning.Width && zones is null)
        {
            return summary;
        }

        Binning binning = summary.Binning with { Width = Math.Max(width, summary.Binning.Width), Zones = zones };
        var coarse = new CellSummary(summary.Scheme with { Binning = binning }, summary.Pivot);
        foreach (Cell cell in summary.Cells)
        {
            coarse.Add(cell, summary.Binning.Width);
        }

        coarse.AddRows([summary.Loose]);
        return coarse;
    }
}
