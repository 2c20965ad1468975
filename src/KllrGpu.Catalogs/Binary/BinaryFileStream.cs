namespace KllrGpu.Catalogs.Binary;

/// <summary>A shared file's bytes from its start, for a decoder to read. It leaves the file open.</summary>
internal class BinaryFileStream(BinaryFile file) : Stream
{
    public override bool CanRead => true;

    public override bool CanSeek => false;

    public override bool CanWrite => false;

    public override long Length => file.Length;

    public override long Position { get; set; }

    protected BinaryFile File => file;

    public override int Read(Span<byte> buffer)
    {
        int read = file.ReadAtMost(Position, buffer);
        Position += read;
        return read;
    }

    public override int Read(byte[] buffer, int offset, int count) => Read(buffer.AsSpan(offset, count));

    public override void Flush()
    {
    }

    public override long Seek(long offset, SeekOrigin origin) => throw new NotSupportedException();

    public override void SetLength(long value) => throw new NotSupportedException();

    public override void Write(byte[] buffer, int offset, int count) => throw new NotSupportedException();
}
