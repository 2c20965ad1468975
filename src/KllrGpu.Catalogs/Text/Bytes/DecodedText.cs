using System.IO.Compression;
using System.Text;
using KllrGpu.Catalogs.Binary;

namespace KllrGpu.Catalogs.Text.Bytes;

/// <summary>A file's text at ascending offsets, unpacked, and turned into UTF-8 if its letters are wide.</summary>
internal sealed class DecodedText : IDisposable
{
    private readonly BinaryFile _file;
    private readonly BinaryFileStream _stored;
    private readonly Stream _text;
    private readonly CancellationToken _cancellation;
    private long _position;
    private bool _ended;

    public DecodedText(BinaryFile file, bool gzip, Encoding? wide, CancellationToken cancellation)
    {
        (_file, _cancellation) = (file, cancellation);
        _stored = gzip ? new GzipInput(file) : new BinaryFileStream(file);
        Stream unpacked = gzip ? new GZipStream(_stored, CompressionMode.Decompress) : _stored;
        _text = wide is null ? unpacked : Encoding.CreateTranscodingStream(unpacked, wide, Encoding.UTF8);
    }

    /// <summary>The share of the file that has been read.</summary>
    public double Progress => Math.Min(1, (double)_stored.Position / _stored.Length);

    /// <summary>Fills the buffer unless the text ends first, and returns the number of bytes read.</summary>
    public int ReadAtMost(long offset, Span<byte> bytes)
    {
        while (_position < offset && !_ended && !bytes.IsEmpty)
        {
            _cancellation.ThrowIfCancellationRequested();
            Read(bytes[..(int)Math.Min(bytes.Length, offset - _position)]);
        }

        return _ended ? 0 : Read(bytes);
    }

    public void Dispose()
    {
        _text.Dispose();
        _stored.Dispose();
    }

    private int Read(Span<byte> bytes)
    {
        try
        {
            int read = _text.ReadAtLeast(bytes, bytes.Length, throwOnEndOfStream: false);
            _position += read;
            _ended = read < bytes.Length;
            return _ended && _stored is GzipInput { StoppedEarly: true } ? throw new InvalidDataException() : read;
        }
        catch (Exception error) when (error is InvalidDataException or IOException)
        {
            throw _file.Fault($"before byte {_stored.Position}", "the gzip file is corrupt or truncated", error);
        }
    }
}
