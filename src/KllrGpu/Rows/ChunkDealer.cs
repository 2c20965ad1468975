using System.Collections.Concurrent;
using System.Runtime.ExceptionServices;
using KllrGpu.Data;

namespace KllrGpu.Rows;

/// <summary>
/// Deals chunks to threads in turn. Each thread's share is fixed in advance, so its sums have the same bits in every
/// run. Of several faults, the one in the earliest chunk is reported.
/// </summary>
internal sealed class ChunkDealer(int threads, Action<Chunk, int> work)
{
    /// <summary>The chunks that may wait for one thread, which evens out a core that is briefly slow.</summary>
    private const int Backlog = 4;

    private readonly Lock _lock = new();
    private ExceptionDispatchInfo? _failure;
    private long _failedChunk = long.MaxValue;

    public void Deal(IEnumerable<Chunk> chunks, Action<double> progress)
    {
        var hands = new List<(BlockingCollection<Chunk> Queue, Task Worker)>();
        long dealt = 0;
        try
        {
            foreach (Chunk chunk in chunks)
            {
                int thread = (int)(dealt++ % threads);
                if (thread == hands.Count)
                {
                    var queue = new BlockingCollection<Chunk>(Backlog);
                    Task worker = Task.Factory.StartNew(() => Play(queue, thread), TaskCreationOptions.LongRunning);
                    hands.Add((queue, worker));
                }

                double done = chunk.Progress;
                hands[thread].Queue.Add(chunk);
                progress(done);
                if (Volatile.Read(ref _failure) is not null)
                {
                    break;
                }
            }
        }
        catch (Exception error)
        {
            Fail(dealt, error);
        }

        hands.ForEach(hand => hand.Queue.CompleteAdding());
        hands.ForEach(hand => hand.Worker.Wait());
        hands.ForEach(hand => hand.Queue.Dispose());
        _failure?.Throw();
    }

    private void Play(BlockingCollection<Chunk> queue, int thread)
    {
        long number = thread;
        foreach (Chunk chunk in queue.GetConsumingEnumerable())
        {
            try
            {
                using (chunk)
                {
                    if (number < Volatile.Read(ref _failedChunk))
                    {
                        work(chunk, thread);
                    }
                }
            }
            catch (Exception error)
            {
                Fail(number, error);
            }

            number += threads;
        }
    }

    private void Fail(long chunk, Exception error)
    {
        lock (_lock)
        {
            if (chunk < _failedChunk)
            {
                (_failedChunk, _failure) = (chunk, ExceptionDispatchInfo.Capture(error));
            }
        }
    }
}
