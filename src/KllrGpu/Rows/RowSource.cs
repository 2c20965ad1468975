using KllrGpu.Data;
using KllrGpu.Sharing;

namespace KllrGpu.Rows;

/// <summary>
/// Usable rows, for as many passes as a fit needs. Every pass is a <see cref="Reduce"/>, which is what lets ranks share
/// it and a checkpoint resume it.
/// </summary>
internal abstract class RowSource(int threads)
{
    /// <summary>A catalog with fewer usable rows than this is kept in memory, and read only once.</summary>
    public const int HeadRows = 1 << 15;

    private RowTally? _tally;

    public int Threads => threads;

    /// <summary>Some of the first rows.</summary>
    public abstract RowBatch Head { get; }

    /// <summary>Whether <see cref="Head"/> holds every row.</summary>
    public bool IsSmall => Whole.FitsInHead;

    /// <summary>The catalog that these rows are from.</summary>
    public abstract CatalogRows Whole { get; }

    /// <summary>The counts and the range. Unless a pass has been made, this makes one.</summary>
    public RowTally Tally
    {
        get
        {
            if (_tally is null)
            {
                Total(0, (_, _) => { });
            }

            return _tally!;
        }
    }

    /// <summary>What the latest lap saw.</summary>
    public RowTally? LapTally { get; protected set; }

    /// <summary>A pass.</summary>
    /// <param name="fingerprint">Tells it from a pass that is taken with other frames.</param>
    /// <param name="lap">
    /// Starts from nothing, reads with <see cref="InBatches"/> or <see cref="InParallel"/>, and gives its result. It
    /// may be given only some of the rows, and be called again for more.
    /// </param>
    /// <param name="merge">Combines the results of laps and of ranks.</param>
    public double[][] Reduce(double fingerprint, Func<double[][]> lap, Merge merge) =>
        Whole.Reduce([this], fingerprint, lap, merge);

    /// <summary>A parallel pass in which each thread adds to a state of its own, and the states are merged.</summary>
    public double[][] Gather<T>(
        double fingerprint, Func<T> create, Action<T, RowBatch> add, Func<T, double[][]> result, Merge merge)
        where T : class => Reduce(
            fingerprint,
            () =>
            {
                var states = new T?[threads];
                states[0] = create();
                InParallel((block, thread) => add(states[thread] ??= create(), block));
                return states.OfType<T>().Select(result).Aggregate(merge.Invoke);
            },
            merge);

    /// <summary>A parallel pass that adds up an array.</summary>
    public double[] Total(int length, Action<double[], RowBatch> add, double fingerprint = 0) =>
        Gather(fingerprint, () => new double[length], add, sums => [sums], Arrays.Add)[0];

    /// <summary>Reads a lap in order, in batches that are valid until the next.</summary>
    public void InBatches(int capacity, Action<RowBatch> work)
    {
        if (IsSmall)
        {
            work(Head);
            return;
        }

        var batch = new RowBatch(Head.Columns, (int)Math.Clamp(_tally?.Used ?? capacity, 1, capacity));
        ReadInOrder(rows =>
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
    /// Reads a lap on all threads, in blocks of up to <see cref="ColumnBlock.Capacity"/> that the work may overwrite.
    /// The work also gets the number of its thread.
    /// </summary>
    public void InParallel(Action<RowBatch, int> work)
    {
        if (!IsSmall)
        {
            ReadInParallel(work);
            return;
        }

        Head.InBlocks((block, _) => work(block, 0));
    }

    /// <summary>Takes note of a whole pass.</summary>
    public void Record(RowTally tally)
    {
        if (_tally is { } before && (before.Used != tally.Used || before.Low != tally.Low || before.High != tally.High))
        {
            throw new CatalogException(
                "The catalog gave other rows when it was read again. It must not change during a fit.");
        }

        _tally = tally;
    }

    /// <summary>Reads blocks until the work returns false, and tells whether that was the whole lap.</summary>
    public abstract bool ReadInOrder(Func<RowBatch, bool> work);

    protected abstract void ReadInParallel(Action<RowBatch, int> work);
}
