using System.Runtime.ExceptionServices;
using KllrGpu.Data;
using KllrGpu.Execution;

namespace KllrGpu.Rows;

/// <summary>
/// Reads chunks in rounds. In each, every thread reads from a chunk of its own until that ends or the thread has
/// enough, and then all pause. What each has read by each pause is the same in every run, so their rows can go into one
/// set of sums in a fixed order. Of several faults, the one in the earliest chunk is reported.
/// </summary>
/// <param name="services">The threads and the progress.</param>
/// <param name="threads">The chunks that are read at once.</param>
/// <param name="clean">Gives the block of a chunk that starts at a row, for one of the threads.</param>
internal sealed class ChunkRounds(RunServices services, int threads, Func<Chunk, int, int, RowBatch> clean)
{
    private readonly Hand?[] _hands = new Hand?[threads];
    private long _dealt;
    private double _dealtShare;

    private IEnumerable<Hand> Held => _hands.OfType<Hand>();

    /// <summary>The share of the catalog that has been read, or NaN if that is unknown.</summary>
    private double Done => _dealtShare - Held.Sum(hand => hand.ShareLeft);

    /// <summary>Reads all chunks.</summary>
    /// <param name="chunks">The chunks.</param>
    /// <param name="work">Takes a block and its thread. It returns false when that thread has enough.</param>
    /// <param name="afterRound">Gives the steps to take in a pause. Progress is reported between them.</param>
    public void Deal(IEnumerable<Chunk> chunks, Func<RowBatch, int, bool> work, Func<Action[]> afterRound)
    {
        using IEnumerator<Chunk> next = chunks.GetEnumerator();
        try
        {
            for (bool more = Refill(next); Held.ToArray() is [_, ..] hands; more = more && Refill(next))
            {
                double before = Done;
                services.Meter.Report(before);
                services.Workers.Run(hands.Length, (hand, _) => Play(hands[hand], work));
                if (hands.Any(hand => hand.Failure is not null))
                {
                    ThrowEarliest();
                }

                Release(hand => hand.IsDone);
                Action[] steps = afterRound();
                foreach ((int place, Action step) in steps.Index())
                {
                    step();
                    services.Meter.Report(double.Lerp(before, Done, (place + 1.0) / steps.Length));
                }
            }
        }
        finally
        {
            Release(_ => true);
        }
    }

    /// <summary>Gives a chunk to each thread that has none, and tells whether there may be more.</summary>
    private bool Refill(IEnumerator<Chunk> next)
    {
        try
        {
            for (int thread; (thread = Array.IndexOf(_hands, null)) >= 0 && next.MoveNext();)
            {
                Chunk chunk = next.Current;
                _hands[thread] = new Hand(chunk, _dealt++, thread, chunk.Progress - _dealtShare);
                _dealtShare = chunk.Progress;
            }
        }
        catch (CatalogException)
        {
            ThrowEarliest();
            throw;
        }

        return !_hands.Contains(null);
    }

    private void Play(Hand hand, Func<RowBatch, int, bool> work)
    {
        try
        {
            for (bool hasRoom = true; hasRoom && !hand.IsDone;)
            {
                services.Workers.Cancellation.ThrowIfCancellationRequested();
                RowBatch block = clean(hand.Chunk, hand.Row, hand.Thread);
                hand.Row += Math.Min(ColumnBlock.Capacity, hand.Chunk.Rows - hand.Row);
                hasRoom = work(block, hand.Thread);
            }
        }
        catch (Exception error)
        {
            hand.Failure = ExceptionDispatchInfo.Capture(error);
        }
    }

    /// <summary>The rest of an earlier chunk may hold a fault too, so it is read before blaming a later one.</summary>
    private void ThrowEarliest()
    {
        foreach (Hand hand in Held.OrderBy(hand => hand.Number))
        {
            hand.Failure?.Throw();
            Play(hand, (_, _) => true);
            hand.Failure?.Throw();
        }
    }

    private void Release(Func<Hand, bool> which)
    {
        foreach (Hand hand in Held.Where(which).ToArray())
        {
            _hands[hand.Thread] = null;
            hand.Chunk.Dispose();
        }
    }

    /// <summary>A chunk, its place among the chunks, the thread that reads it, and its share of the catalog.</summary>
    private sealed record Hand(Chunk Chunk, long Number, int Thread, double Share)
    {
        public int Row { get; set; }

        public ExceptionDispatchInfo? Failure { get; set; }

        public bool IsDone => Row == Chunk.Rows;

        public double ShareLeft => IsDone ? 0 : Share * (Chunk.Rows - Row) / Chunk.Rows;
    }
}
