using KllrGpu.Catalogs.Binary;

namespace KllrGpu.Catalogs.Text.Bytes;

/// <summary>
/// The bytes of a gzip file, with a check that its decoder stops at their end. GZipStream takes truncated input for
/// complete, but it can be made to tell: given one more byte, it stops if its data had ended, and asks for another if
/// they had not.
/// </summary>
internal sealed class GzipInput(BinaryFile file) : BinaryFileStream(file)
{
    private bool _probed;

    /// <summary>For a decoder that has stopped: whether it left anything unread but padding with zeros.</summary>
    public bool StoppedEarly => !_probed && !File.HasAt(Math.Max(0, Length - 8), new byte[8]);

    public override int Read(Span<byte> buffer)
    {
        int read = base.Read(buffer);
        if (read > 0 || buffer.IsEmpty)
        {
            return read;
        }

        buffer[0] = _probed ? throw File.Fault($"byte {Position}", "the gzip file is truncated") : byte.MaxValue;
        _probed = true;
        return 1;
    }
}
