using KllrGpu.Backends;
using KllrGpu.Backends.Cpu;
using KllrGpu.Data;
using KllrGpu.Kernels;
using KllrGpu.Rows;
using KllrGpu.Sums;

namespace KllrGpu.Summaries;

/// <summary>The pass that fills an empty summary.</summary>
internal static class Survey
{
    /// <summary>
    /// Discovers the cells. The CPU sums them as it goes. A device needs rows sorted by known cells, so it sums them
    /// in a second pass.
    /// </summary>
    public static void Fill(CellSummary summary, RowSource rows, IBackend backend, int threads, long memory)
    {
        var layout = new ScatterLayout(summary.Layout);
        Frames pivot = summary.Pivot.Copy();
        pivot[0][Frame.Width] = summary.Binning.Width;
        long mostCells = MostCells(summary, threads, memory);
        var shares = new Share?[threads];
        rows.InParallel((block, thread) =>
        {
            Share share = shares[thread] ??= new Share(
                new CellTable(summary.Binning, block.Columns),
                (backend as CpuBackend)?.Scatter(layout, pivot, summary.Groups));
            share.Table.Locate(block, share.Numbers);
            if (share.Table.Summed.Count > mostCells)
            {
                throw new SummaryRefusal("its cells would not fit in the memory allowed");
            }

            share.Scatter?.Add(block, share.Numbers, share.Table.Summed.Count);
        });

        foreach (Share share in shares.OfType<Share>())
        {
            for (int i = 0; i < share.Table.Summed.Count; i++)
            {
                Cell cell = share.Table.Summed[i];
                (cell.Frame, cell.Sums) = (pivot.Values, share.Scatter?.Sums(i + 1) ?? []);
                summary.Add(cell);
                cell.Sums = [];
            }
        }

        summary.AddRows(shares.OfType<Share>().Select(share => share.Table.Loose!), backend);
        if (backend is not CpuBackend)
        {
            summary.SumAgain(rows, backend);
        }
    }

    /// <summary>Each thread holds its cells in two stages, with room to grow, and the result is copied twice.</summary>
    public static long MostCells(CellSummary summary, int threads, long memory)
    {
        long doubles = (long)summary.Groups * new ScatterLayout(summary.Layout).Size;
        return Math.Min(memory / (sizeof(double) * doubles * (4 * threads + 3)), (1 << 28) / doubles);
    }

    private sealed record Share(CellTable Table, ICellScatter? Scatter)
    {
        public int[] Numbers { get; } = new int[ColumnBlock.Capacity];
    }
}
