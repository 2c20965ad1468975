using KllrGpu.Backends.Cpu;
using KllrGpu.Data;
using KllrGpu.Fitting;
using KllrGpu.Kernels;

namespace KllrGpu.Rows;

/// <summary>The usable rows of a catalog, for as many passes as a fit needs. A small catalog is read only once.</summary>
internal sealed class RowSource
{
    /// <summary>A catalog with fewer usable rows than this is kept in memory.</summary>
    public const int HeadRows = 1 << 15;

    private readonly Catalog _catalog;
    private readonly RowColumns _columns;
    private readonly ulong? _seed;
    private readonly Workers _workers;
    private readonly ProgressMeter _meter;
    private RowTally? _tally;

    /// <summary>Reads the first rows. Without a <paramref name="seed"/>, rows get no keys.</summary>
    public RowSource(Catalog catalog, RowColumns columns, ulong? seed, Workers workers, ProgressMeter meter)
    {
        (_catalog, _columns, _workers, _meter) = (catalog, columns, workers, meter);
        _seed = seed is { } value ? Counts.Key(0, value) : null;
        Head = new RowBatch(columns.Model.Columns, ColumnBlock.Capacity);
        IsSmall = InOrder(rows =>
        {
            Head.Append(rows, 0, Math.Min(rows.Count, HeadRows - Head.Count));
            return Head.Count < HeadRows;
        });
    }

    /// <summary>The first usable rows.</summary>
    public RowBatch Head { get; }

    /// <summary>Whether <see cref="Head"/> holds every row.</summary>
    public bool IsSmall { get; }

    /// <summary>The counts and the range. Unless a pass has been made, this makes one.</summary>
    public RowTally Tally
    {
        get
        {
            if (_tally is null)
            {
                InParallel((_, _) => { });
            }

            return _tally!;
        }
    }

    /// <summary>Passes over the rows in order, in batches that are valid until the next.</summary>
    public void InBatches(int capacity, Action<RowBatch> work)
    {
        if (IsSmall)
        {
            work(Head);
            return;
        }

        var batch = new RowBatch(Head.Columns, (int)Math.Clamp(_tally?.Used ?? capacity, 1, capacity));
        InOrder(rows =>
        {
            for (int start = 0, count; start < rows.Count; start += count)
            {
                count = Math.Min(rows.Count - start, batch.Capacity - batch.Count);
                batch.Append(rows, start, count);
                if (batch.Count == batch.Capacity)
                {
                    work(batch);
                    batch.Count = 0;
                }
            }

            return true;
        });
        if (batch.Count > 0)
        {
            work(batch);
        }
    }

    /// <summary>
    /// Passes over the rows on all threads, in blocks of up to <see cref="ColumnBlock.Capacity"/>. The work also gets
    /// the number of its thread.
    /// </summary>
    public void InParallel(Action<RowBatch, int> work)
    {
        if (IsSmall)
        {
            var block = new RowBatch(Head.Columns, ColumnBlock.Capacity);
            for (int start = 0; start < Head.Count; start += block.Capacity)
            {
                block.Count = 0;
                block.Append(Head, start, Math.Min(block.Capacity, Head.Count - start));
                work(block, 0);
            }

            return;
        }

        var cleaners = new RowCleaner?[_workers.Threads];
        new ChunkDealer(_workers.Threads, (chunk, thread) =>
        {
            RowCleaner cleaner = cleaners[thread] ??= new RowCleaner(_catalog, _columns, _seed);
            for (int start = 0; start < chunk.Rows; start += ColumnBlock.Capacity)
            {
                _workers.Cancellation.ThrowIfCancellationRequested();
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

    /// <summary>Passes over blocks until the work returns false, and tells whether that was all of them.</summary>
    private bool InOrder(Func<RowBatch, bool> work)
    {
        var cleaner = new RowCleaner(_catalog, _columns, _seed);
        double done = 0;
        foreach (Chunk chunk in Chunks())
        {
            using (chunk)
            {
                for (int start = 0; start < chunk.Rows; start += ColumnBlock.Capacity)
                {
                    _workers.Cancellation.ThrowIfCancellationRequested();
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

    private IEnumerable<Chunk> Chunks()
    {
        _meter.BeginPass();
        return _catalog.Read(
            new ReadRequest(_columns.Names) { Threads = _workers.Threads, Cancellation = _workers.Cancellation });
    }

    private void Record(RowTally tally)
    {
        if (_tally is { } before && (before.Used != tally.Used || before.Low != tally.Low || before.High != tally.High))
        {
            throw new CatalogException(
                "The catalog gave other rows when it was read again. It must not change during a fit.");
        }

        _tally = tally;
    }
}
