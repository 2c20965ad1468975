using KllrGpu.Data;
using KllrGpu.Execution;

namespace KllrGpu.Rows;

/// <summary>All usable rows of a catalog, of which this process may read only a share.</summary>
internal sealed class CatalogRows : RowSource
{
    private readonly Catalog _catalog;
    private readonly ulong? _seed;
    private readonly ReadRequest _request;
    private readonly WarningLog _warnings = new();
    private readonly List<IPassRequest> _waiting = [];

    /// <summary>Reads the first rows. Without a <paramref name="seed"/>, rows get no keys.</summary>
    public CatalogRows(Catalog catalog, RowColumns columns, ulong? seed, RunServices services)
    {
        (Columns, Services, Workers workers, Team? team) = (columns, services, services.Workers, services.Sharing.Team);
        _catalog = team is null ? catalog : catalog.Share(team.Rank, team.Size);
        _seed = seed is { } value ? Counts.Key(0, value) : null;
        _request = columns.Request() with
        {
            Threads = workers.Threads,
            Cancellation = workers.Cancellation,
            Warnings = _warnings,
        };

        var head = new RowBatch(columns.Names.Count, ColumnBlock.Capacity);
        RowTally tally = ReadHead(head);
        (Head, tally) = team is null ? (head, tally) : ShareHeads(team, head, tally);
        if (IsSmall)
        {
            Record(tally);
        }
    }

    public override RowBatch Head { get; }

    public override CatalogRows Whole => this;

    public RowColumns Columns { get; }

    public RunServices Services { get; }

    /// <summary>The bytes that the passes of one reading may take for their batches of rows.</summary>
    public long MemoryForBatches { get; set; } = long.MaxValue;

    /// <summary>The most threads that add rows, for a step whose passes are large.</summary>
    public int MostThreads { get; set; } = int.MaxValue;

    public double[] SortedHeadScales => field ??= Sorted(Head[0].ToArray());

    /// <summary>The same for a few evenly spaced rows of the head, which are far quicker to sort.</summary>
    public double[] SortedSampleScales => field ??= Sorted(Head.Sample(0));

    /// <summary>Whether the head ends in its least and its greatest scale, as in a catalog sorted by them.</summary>
    public bool IsHeadInOrder =>
        ColumnScan.Of(Head[0]) is var scan && Math.Abs(Head[0][^1] - Head[0][0]) == scan.High - scan.Low;

    /// <summary>The first rank's copy of what every rank has just computed.</summary>
    public double[] Agreed(double[] values) => IsSmall ? values : Services.Sharing.Team?.FromFirst(values) ?? values;

    public void Enqueue(IPassRequest request)
    {
        _waiting.Add(request);
        if (_waiting.Count == 1)
        {
            Services.Scheduler.WhenAllWait(ServeWaiting);
        }
    }

    /// <summary>Takes note of a whole reading, unless it shows a column that cannot be fitted.</summary>
    public override void Record(RowTally tally)
    {
        ColumnCheck.Run(Columns, tally);
        tally.Warnings = [.. tally.Warnings, .. ColumnCheck.RoundedLabels(Columns, tally)];
        base.Record(tally);
    }

    public ChunkCursor OpenCursor() => new(_catalog, _request);

    /// <summary>
    /// Hands the usable rows of some chunks to the work on several threads, a block at a time, each block with the
    /// number of its thread.
    /// </summary>
    public RowTally ReadInParallel(IEnumerable<Chunk> chunks, int mostThreads, Action<RowBatch, int> work)
    {
        var cleaners = new RowCleaner?[Math.Min(Math.Min(mostThreads, MostThreads), _request.Threads)];
        new ChunkDealer(cleaners.Length, (chunk, thread) =>
        {
            RowCleaner cleaner = cleaners[thread] ??= new RowCleaner(_catalog, Columns, _seed);
            for (int start = 0; start < chunk.Rows; start += ColumnBlock.Capacity)
            {
                _request.Cancellation.ThrowIfCancellationRequested();
                work(cleaner.Read(chunk, start), thread);
            }
        }).Deal(chunks, Services.Meter.Report);
        return TallyOf(cleaners.OfType<RowCleaner>());
    }

    /// <summary>The same in rounds. See <see cref="ChunkRounds.Deal"/>.</summary>
    public RowTally ReadInRounds(
        IEnumerable<Chunk> chunks, int mostThreads, Func<RowBatch, int, bool> work, Func<Action[]> afterRound)
    {
        var cleaners = new RowCleaner?[Math.Min(mostThreads, _request.Threads)];
        new ChunkRounds(Services, cleaners.Length, Clean).Deal(chunks, work, afterRound);
        return TallyOf(cleaners.OfType<RowCleaner>());

        RowBatch Clean(Chunk chunk, int start, int thread) =>
            (cleaners[thread] ??= new RowCleaner(_catalog, Columns, _seed)).Read(chunk, start);
    }

    private static double[] Sorted(double[] values)
    {
        Array.Sort(values);
        return values;
    }

    /// <summary>Appends rows to a head, and tells whether it has room for more.</summary>
    private static bool Fill(RowBatch head, RowBatch rows)
    {
        head.Append(rows, 0, Math.Min(rows.Count, HeadRows - head.Count));
        return head.Count < HeadRows;
    }

    /// <summary>All ranks start from the same first rows. If those are all there are, each fits them alone.</summary>
    private static (RowBatch, RowTally) ShareHeads(Team team, RowBatch head, RowTally tally)
    {
        double[][] all = team.Reduce([head.ToArray(), .. tally.ToArrays()], (first, second) =>
        {
            RowBatch rows = RowBatch.Of(head.Columns, first[0]);
            Fill(rows, RowBatch.Of(head.Columns, second[0]));
            return [rows.ToArray(), .. RowTally.Of(first[1..]).Add(RowTally.Of(second[1..])).ToArrays()];
        });
        return (RowBatch.Of(head.Columns, all[0]), RowTally.Of(all[1..]));
    }

    /// <summary>Fills the head with the first usable rows, on this thread alone.</summary>
    private RowTally ReadHead(RowBatch head)
    {
        var cleaner = new RowCleaner(_catalog, Columns, _seed);
        double done = 0;
        foreach (Chunk chunk in _catalog.Read(_request))
        {
            using (chunk)
            {
                for (int start = 0; start < chunk.Rows; start += ColumnBlock.Capacity)
                {
                    _request.Cancellation.ThrowIfCancellationRequested();
                    Services.Meter.Report(done + (chunk.Progress - done) * start / chunk.Rows);
                    if (!Fill(head, cleaner.Read(chunk, start)))
                    {
                        return TallyOf([cleaner]);
                    }
                }

                done = chunk.Progress;
            }
        }

        return TallyOf([cleaner]);
    }

    /// <summary>
    /// Makes one reading, for as many waiting passes as fit in memory. Those that take batches wait until no others do,
    /// since the others are earlier steps of fits that may join them.
    /// </summary>
    private void ServeWaiting()
    {
        bool inBatches = _waiting.All(request => request.TakesBatches);
        double memory = 0;
        IPassRequest[] served = [.. _waiting.Where(request => request.TakesBatches == inBatches)
            .TakeWhile((request, place) => (memory += request.MemoryFraction) <= 1 + 1e-9 || place == 0)];
        _waiting.RemoveAll(served.ToHashSet().Contains);
        if (_waiting.Count > 0)
        {
            Services.Scheduler.WhenAllWait(ServeWaiting);
        }

        new Reading(this, served).Run();
    }

    /// <summary>What some cleaners saw, with every warning that this process has met so far.</summary>
    private RowTally TallyOf(IEnumerable<RowCleaner> cleaners) => cleaners.Aggregate(
        new RowTally(Columns.Names.Count) { Warnings = _warnings.Warnings }, (all, one) => all.Add(one.Tally));
}
