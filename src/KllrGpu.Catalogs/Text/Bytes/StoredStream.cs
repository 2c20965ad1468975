using KllrGpu.Catalogs.Binary;

namespace KllrGpu.Catalogs.Text.Bytes;

/// <summary>A file's bytes from its start, for a decoder to read.</summary>
/// <param name="file">The file, which stays open.</param>
/// <param name="gzip">
/// Whether to check that the decoder stops at the file's end. GZipStream takes truncated input for complete, but it
/// can be made to tell: given one more byte, it stops if its data had ended, and asks for another if they had not.
/// </param>
internal sealed class StoredStream(BinaryFile file, bool gzip) : Stream
{
    private long _position;
    private bool _probed;

    public override bool CanRead => true;

    public override bool CanSeek => false;

    public override bool CanWrite => false;

    public override long Length => file.Length;

    public override long Position
    {
        get => _position;
        set => throw new NotSupportedException();
    }

    /// <summary>For a decoder that has stopped: whether it left anything unread but padding with zeros.</summary>
    public bool StoppedEarly => gzip && !_probed && !file.HasAt(Math.Max(0, file.Length - 8), new byte[8]);

    public override int Read(byte[] buffer, int offset, int count) => Read(buffer.AsSpan(offset, count));

    public override int Read(Span<byte> buffer)
    {
        int read = file.ReadAtMost(_position, buffer);
        _position += read;
        if (read > 0 || buffer.IsEmpty || !gzip)
        {
            return read;
        }

        buffer[0] = _probed ? throw file.Fault($"byte {_position}", "the gzip file is truncated") : byte.MaxValue;
        _probed = true;
        return 1;
    }

    public override void Flush()
    {
    }

    public override long Seek(long offset, SeekOrigin origin) => throw new NotSupportedException();

    public override void SetLength(long value) => throw new NotSupportedException();

    public override void Write(byte[] buffer, int offset, int count) => throw new NotSupportedException();
}
