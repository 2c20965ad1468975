namespace KllrGpu.Catalogs.Binary;

/// <summary>Records that were unpacked into a buffer, which the run owns.</summary>
internal sealed class BufferRun(PooledBytes buffer, long firstRow, int rows) : RecordRun(firstRow, rows)
{
    public override ReadOnlySpan<byte> Bytes => buffer.Span;

    public override void Dispose() => buffer.Dispose();
}
