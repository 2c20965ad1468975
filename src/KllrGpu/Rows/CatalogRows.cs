using KllrGpu.Backends.Cpu;
using KllrGpu.Data;
using KllrGpu.Fitting;
using KllrGpu.Kernels;

namespace KllrGpu.Rows;

/// <summary>All usable rows of a catalog.</summary>
internal sealed class CatalogRows : RowSource
{
    private readonly Catalog _catalog;
    private readonly RowColumns _columns;
    private readonly ulong? _seed;
    private readonly CancellationToken _cancellation;
    private readonly ProgressMeter _meter;

    /// <summary>Reads the first rows. Without a <paramref name="seed"/>, rows get no keys.</summary>
    public CatalogRows(Catalog catalog, RowColumns columns, ulong? seed, Workers workers, ProgressMeter meter)
        : base(workers.Threads)
    {
        (_catalog, _columns, _cancellation, _meter) = (catalog, columns, workers.Cancellation, meter);
        _seed = seed is { } value ? Counts.Key(0, value) : null;
        Head = new RowBatch(columns.Names.Count, ColumnBlock.Capacity);
        IsSmall = ReadInOrder(rows =>
        {
            Head.Append(rows, 0, Math.Min(rows.Count, HeadRows - Head.Count));
            return Head.Count < HeadRows;
        });
    }

    public override RowBatch Head { get; }

    public override bool IsSmall { get; }

    public override bool ReadInOrder(Func<RowBatch, bool> work)
    {
        var cleaner = new RowCleaner(_catalog, _columns, _seed);
        double done = 0;
        foreach (Chunk chunk in Chunks())
        {
            using (chunk)
            {
                for (int start = 0; start < chunk.Rows; start += ColumnBlock.Capacity)
                {
                    _cancellation.ThrowIfCancellationRequested();
                    _meter.Report(done + (chunk.Progress - done) * start / chunk.Rows);
                    if (!work(cleaner.Read(chunk, start)))
                    {
                        return false;
                    }
                }

                done = chunk.Progress;
            }
        }

        Record(cleaner.Tally);
        return true;
    }

    protected override void ReadInParallel(Action<RowBatch, int> work)
    {
        var cleaners = new RowCleaner?[Threads];
        new ChunkDealer(Threads, (chunk, thread) =>
        {
            RowCleaner cleaner = cleaners[thread] ??= new RowCleaner(_catalog, _columns, _seed);
            for (int start = 0; start < chunk.Rows; start += ColumnBlock.Capacity)
            {
                _cancellation.ThrowIfCancellationRequested();
                work(cleaner.Read(chunk, start), thread);
            }
        }).Deal(Chunks(), _meter.Report);

        var tally = new RowTally(Head.Columns);
        foreach (RowCleaner cleaner in cleaners.OfType<RowCleaner>())
        {
            tally.Add(cleaner.Tally);
        }

        Record(tally);
    }

    private IEnumerable<Chunk> Chunks()
    {
        _meter.BeginPass();
        return _catalog.Read(new ReadRequest(_columns.Names) { Threads = Threads, Cancellation = _cancellation });
    }
}
