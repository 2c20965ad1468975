using KllrGpu.Catalogs.Text.Bytes;

namespace KllrGpu.Catalogs.Text.Rows;

/// <summary>Parses blocks on several threads, a bounded number ahead of their reader, and keeps their order.</summary>
internal static class ParseAhead
{
    private const int BlocksPerThread = 2;

    public static IEnumerable<Parsed> Run(
        IEnumerable<PendingBlock> blocks, Func<TextBlock, BlockParser> parse, int threads)
    {
        Queue<Task<Parsed>> ahead = [];
        TaskFactory? factory = null;
        try
        {
            foreach (PendingBlock block in blocks)
            {
                Parsed Work() => new(parse(block.Load()), block.Progress);

                // A small file is done before a thread could start.
                if (factory is null && (threads <= 1 || block.IsLast))
                {
                    yield return Work();
                    continue;
                }

                factory ??= new TaskFactory(
                    new ConcurrentExclusiveSchedulerPair(TaskScheduler.Default, threads).ConcurrentScheduler);
                ahead.Enqueue(factory.StartNew(Work));
                if (ahead.Count > BlocksPerThread * threads)
                {
                    yield return ahead.Dequeue().GetAwaiter().GetResult();
                }
            }

            while (ahead.Count > 0)
            {
                yield return ahead.Dequeue().GetAwaiter().GetResult();
            }
        }
        finally
        {
            // The file is closed next, so nothing may still be reading it.
            foreach (Task<Parsed> task in ahead)
            {
                ((Task)task).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing).GetAwaiter().GetResult();
                if (task.IsCompletedSuccessfully)
                {
                    task.Result.Parser.Rows.Dispose();
                    task.Result.Parser.Dispose();
                }
            }
        }
    }

    internal sealed record Parsed(BlockParser Parser, double Progress);
}
