namespace KllrGpu.Fitting;

/// <summary>The bytes that one pass takes: some for its result, and more on each thread that adds rows.</summary>
internal readonly record struct PassMemory(long Once, long PerThread)
{
    /// <summary>
    /// How many of some such passes share a reading, and on how many threads. Short of memory, threads are given up
    /// first, so that the number of readings never depends on them.
    /// </summary>
    public (int Together, int Threads) Within(long memory, int passes, int threads)
    {
        int together = (int)Math.Clamp(memory / Math.Max(1, Once + PerThread), 1, passes);
        return (together, (int)Math.Clamp((memory / together - Once) / Math.Max(1, PerThread), 1, threads));
    }
}
