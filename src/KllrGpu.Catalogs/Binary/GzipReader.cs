using System.Buffers.Binary;
using System.IO.Compression;

namespace KllrGpu.Catalogs.Binary;

/// <summary>Reads the content of a gzip file at ascending offsets.</summary>
internal sealed class GzipReader(BinaryFile file, CancellationToken cancellation = default) : IDisposable
{
    /// <summary>No deflate stream holds more than this many times its own length.</summary>
    public const int MaxRatio = 1032;

    private readonly GZipStream _stream = new(new BinaryFileStream(file), CompressionMode.Decompress);
    private readonly byte[] _skipped = new byte[1 << 16];

    public static ReadOnlySpan<byte> Signature => [0x1f, 0x8b];

    /// <summary>The bytes of content passed so far.</summary>
    public long Position { get; private set; }

    /// <summary>Whether the trailer gives this length, which it stores modulo 2³².</summary>
    public bool ClaimsLength(long length) =>
        BinaryPrimitives.ReadUInt32LittleEndian(file.ReadBytes(file.Length - 4, 4, "gzip trailer")) == (uint)length;

    /// <summary>Fills the buffer unless the content ends first, and returns the number of bytes read.</summary>
    public int ReadAtMost(long offset, Span<byte> bytes)
    {
        ArgumentOutOfRangeException.ThrowIfLessThan(offset, Position);
        SkipTo(offset);
        return Read(bytes);
    }

    /// <summary>Moves on to an offset or to the end, whichever comes first. The end has the checksum.</summary>
    public void SkipTo(long offset)
    {
        while (Position < offset && Read(_skipped.AsSpan(0, (int)Math.Min(_skipped.Length, offset - Position))) > 0)
        {
            cancellation.ThrowIfCancellationRequested();
        }
    }

    public void Dispose() => _stream.Dispose();

    private int Read(Span<byte> bytes)
    {
        try
        {
            int read = _stream.ReadAtLeast(bytes, bytes.Length, throwOnEndOfStream: false);
            Position += read;
            return read;
        }
        catch (Exception error) when (error is InvalidDataException or IOException)
        {
            throw file.Fault($"after {Position} unpacked bytes", "the gzip data are corrupt", error);
        }
    }
}
