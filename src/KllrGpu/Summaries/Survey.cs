using KllrGpu.Backends;
using KllrGpu.Backends.Cpu;
using KllrGpu.Data;
using KllrGpu.Kernels;
using KllrGpu.Rows;
using KllrGpu.Sums;

namespace KllrGpu.Summaries;

/// <summary>
/// The pass that fills an empty summary. It discovers the cells, and the CPU sums them as it goes. A device needs rows
/// sorted by known cells, so it sums them in a second pass.
/// </summary>
internal sealed class Survey
{
    private readonly CellSummary _summary;
    private readonly RowSource _rows;
    private readonly IBackend _backend;
    private readonly ScatterLayout _layout;
    private readonly Frames _pivot;
    private readonly long _mostCells;
    private readonly Share?[] _shares;

    public Survey(CellSummary summary, RowSource rows, IBackend backend, long memory)
    {
        (_summary, _rows, _backend) = (summary, rows, backend);
        _layout = new ScatterLayout(summary.Layout);
        _pivot = summary.Pivot.Copy();
        _pivot[0][Frame.Width] = summary.Binning.Width;
        _mostCells = MostCells(summary, rows.Threads, memory);
        _shares = new Share?[rows.Threads];
    }

    /// <summary>Each thread holds its cells in two stages, with room to grow, and the result is copied twice.</summary>
    public static long MostCells(CellSummary summary, int threads, long memory)
    {
        long doubles = (long)summary.Groups * new ScatterLayout(summary.Layout).Size;
        return Math.Min(memory / (sizeof(double) * doubles * (4 * threads + 3)), (1 << 28) / doubles);
    }

    /// <summary>Makes the whole pass.</summary>
    public CellSummary Run()
    {
        _rows.InParallel(Add);
        return Finish();
    }

    public void Add(RowBatch block, int thread)
    {
        Share share = _shares[thread] ??= new Share(
            new CellTable(_summary.Binning, block.Columns), (_backend as CpuBackend)?.Scatter(_layout, _pivot, _summary.Groups));
        share.Table.Locate(block, share.Numbers);
        if (share.Table.Summed.Count > _mostCells)
        {
            throw new SummaryRefusal("its cells would not fit in the memory allowed");
        }

        share.Scatter?.Add(block, share.Numbers, share.Table.Summed.Count);
    }

    public CellSummary Finish()
    {
        foreach (Share share in _shares.OfType<Share>())
        {
            for (int i = 0; i < share.Table.Summed.Count; i++)
            {
                Cell cell = share.Table.Summed[i];
                (cell.Frame, cell.Sums) = (_pivot.Values, share.Scatter?.Sums(i + 1) ?? []);
                _summary.Add(cell);
                cell.Sums = [];
            }
        }

        _summary.AddRows(_shares.OfType<Share>().Select(share => share.Table.Loose!), _backend);
        Array.Clear(_shares);
        if (_backend is not CpuBackend)
        {
            _summary.SumAgain(_rows, _backend);
        }

        return _summary;
    }

    private sealed record Share(CellTable Table, ICellScatter? Scatter)
    {
        public int[] Numbers { get; } = new int[ColumnBlock.Capacity];
    }
}
