using KllrGpu.Backends;
using KllrGpu.Cells;
using KllrGpu.Execution;
using KllrGpu.Rows;
using KllrGpu.Sums;

namespace KllrGpu.Summaries;

/// <summary>The pass that makes a summary. Its result is null if the cells would not fit in their memory.</summary>
internal class SummaryPass : Pass<ICellCollector, CellSummary?>
{
    /// <summary>The reason for a null result, as a <see cref="SummaryRefusal"/> gives it.</summary>
    public const string TooLarge = "it would have too many cells for the memory allowed (the scale spans very many "
        + "widths, so masses may need log10())";

    private readonly CellScheme _scheme;
    private readonly Frames _pivot;
    private readonly IBackend _backend;
    private readonly long _mostCells;

    public SummaryPass(CellScheme scheme, Frames pivot, IBackend backend, long mostCells)
    {
        (_scheme, _pivot, _backend, _mostCells) = (scheme, pivot, backend, mostCells);
        Fingerprint = Arrays.Fingerprint(
            pivot.Values, scheme.Binning.Width, scheme.Groups, scheme.Binning.Zones?.LevelCount ?? 0);
    }

    /// <summary>Whether a null result came from the checkpoint of a run that had less memory.</summary>
    public bool WasRefusedWithLess { get; private set; }

    /// <summary>
    /// Each thread holds its cells in two stages and any queues, with room to grow. The result is copied twice.
    /// </summary>
    public static long BytesPerCell(CellLayout layout, int groups, int threads) => sizeof(double) * (long)groups
        * (layout.InCacheLines.Size * (4L * threads + 3) + layout.InCacheLines.Queue * 2L * threads);

    public static long MostCells(CellScheme scheme, int threads, long memory) => Math.Min(
        memory / BytesPerCell(scheme.Layout, scheme.Groups, threads),
        (1 << 28) / (scheme.Groups * scheme.Layout.InCacheLines.Size));

    public override ICellCollector Start() => _scheme.Binning.Zones is { } zones
        ? new ZonedCollector(
            zones, _scheme.Layout.Model.Columns, level => Start(Math.ScaleB(_scheme.Binning.Width, level)))
        : Start(_scheme.Binning.Width);

    public override void Add(ICellCollector state, RowBatch rows)
    {
        if (!HasGivenUp && !state.TryAdd(rows, _mostCells))
        {
            HasGivenUp = true;
        }
    }

    public override CellSummary? Finish(IReadOnlyList<ICellCollector> states)
    {
        if (HasGivenUp || !states.All(state => state.TryFlush()))
        {
            return null;
        }

        CellSummary summary = Empty();
        (IEnumerable<Cell> Cells, RowBatch Loose)[] threads = [.. states.Select(state => state.Finish())];
        foreach (Cell cell in threads.SelectMany(thread => thread.Cells))
        {
            summary.Add(cell);
        }

        summary.AddRows(threads.Select(thread => thread.Loose));
        return IfItFits(summary);
    }

    public override CellSummary? Merge(CellSummary? first, CellSummary? second)
    {
        if (first is null || second is null)
        {
            return null;
        }

        first.Add(second);
        return IfItFits(first);
    }

    /// <summary>A refusal is written as the limit that was passed.</summary>
    public override double[][] Write(CellSummary? result) => result is null ? [[_mostCells]] : CellArrays.Of(result);

    public override CellSummary? Read(double[][] arrays)
    {
        if (arrays is not [[var mostCells]])
        {
            return CellArrays.Restore(arrays, _scheme);
        }

        WasRefusedWithLess |= mostCells < _mostCells;
        return null;
    }

    protected virtual CellSummary Empty() => new(_scheme, _pivot);

    /// <summary>Threads and ranks may each hold few cells, and the result must not depend on them.</summary>
    private CellSummary? IfItFits(CellSummary summary) =>
        summary.Cells.Count <= _mostCells && summary.Loose.Count <= Cell.MostLooseRows * CellTable.MostCells
            ? summary
            : null;

    private ICellCollector Start(double width)
    {
        Frames frame = _pivot.Copy();
        frame[0][Frame.Width] = width;
        return _backend.StartSummary(
            _scheme with { Binning = _scheme.Binning with { Width = width, Zones = null } }, frame);
    }
}
