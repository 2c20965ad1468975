namespace KllrGpu.Catalogs.Binary;

/// <summary>Consecutive records, in memory until they are disposed.</summary>
internal abstract class RecordRun(long firstRow, int rows) : IDisposable
{
    public long FirstRow => firstRow;

    public long EndRow => firstRow + rows;

    public abstract ReadOnlySpan<byte> Bytes { get; }

    public abstract void Dispose();
}

/// <summary>Records that were unpacked into a buffer, which the run owns.</summary>
internal sealed class BufferRun(PooledBytes buffer, long firstRow, int rows) : RecordRun(firstRow, rows)
{
    public override ReadOnlySpan<byte> Bytes => buffer.Span;

    public override void Dispose() => buffer.Dispose();
}

/// <summary>Rows for which a sparse file stores nothing.</summary>
internal sealed class UnwrittenRun(long firstRow, int rows) : RecordRun(firstRow, rows)
{
    public override ReadOnlySpan<byte> Bytes => default;

    public override void Dispose()
    {
    }
}
