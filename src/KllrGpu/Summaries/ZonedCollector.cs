using KllrGpu.Backends;
using KllrGpu.Cells;
using KllrGpu.Data;
using KllrGpu.Rows;

namespace KllrGpu.Summaries;

/// <summary>Collects cells of several widths, by dealing each row to a collector for the width of its zone.</summary>
internal sealed class ZonedCollector(Zones zones, int columns, Func<int, ICellCollector> start) : ICellCollector
{
    private readonly (ICellCollector Cells, RowBatch Waiting)?[] _levels =
        new (ICellCollector, RowBatch)?[zones.LevelCount];

    private readonly RowLists _lists = new(0, zones.LevelCount);
    private readonly int[] _labels = new int[ColumnBlock.Capacity];

    public int Count { get; private set; }

    private IEnumerable<(ICellCollector Cells, RowBatch Waiting)> Started =>
        _levels.OfType<(ICellCollector, RowBatch)>();

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public bool TryAdd(RowBatch rows, long mostCells)
    {
        Span<int> labels = _labels.AsSpan(0, rows.Count);
        zones.LevelsAt(rows[0], labels);
        _lists.Fill(labels);
        for (int level = 0; level < _levels.Length; level++)
        {
            if (_lists[level] is not [_, ..] own)
            {
                continue;
            }

            (ICellCollector cells, RowBatch waiting) = _levels[level] ??= (start(level), RowBatch.Block(columns));
            if (waiting.Count + own.Length > ColumnBlock.Capacity && !HandOn(cells, waiting, mostCells))
            {
                return false;
            }

            waiting.Append(rows, own);
        }

        return true;
    }

    public bool TryFlush() => Started.All(level => HandOn(level.Cells, level.Waiting, long.MaxValue));

    public (IEnumerable<Cell> Cells, RowBatch Loose) Finish()
    {
        IEnumerable<Cell> all = [];
        var loose = new RowBatch(columns, 0);
        foreach ((ICellCollector cells, _) in Started)
        {
            (IEnumerable<Cell> own, RowBatch rows) = cells.Finish();
            all = all.Concat(own);
            loose.Append(rows, 0, rows.Count);
        }

        return (all, loose);
    }

    private bool HandOn(ICellCollector cells, RowBatch waiting, long mostCells)
    {
        int others = Count - cells.Count;
        bool added = cells.TryAdd(waiting, mostCells - others);
        (Count, waiting.Count) = (others + cells.Count, 0);
        return added;
    }
}
