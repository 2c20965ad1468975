using System.Buffers;

namespace KllrGpu.Catalogs.Binary;

/// <summary>A buffer from the shared pool. Its content is arbitrary until written.</summary>
internal sealed class PooledBytes(int length) : IDisposable
{
    private byte[]? _array = ArrayPool<byte>.Shared.Rent(length);

    public int Length { get; private set; } = length;

    public Span<byte> Span => Buffer.AsSpan(0, Length);

    private byte[] Buffer => _array ?? throw new ObjectDisposedException(nameof(PooledBytes));

    public void Shorten(int length) => Length = Span[..length].Length;

    public Stream AsStream() => new MemoryStream(Buffer, 0, Length, writable: false);

    public void Dispose()
    {
        if (Interlocked.Exchange(ref _array, null) is { } array)
        {
            ArrayPool<byte>.Shared.Return(array);
        }
    }
}
