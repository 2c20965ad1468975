using System.Buffers;

namespace KllrGpu.Catalogs.Text.Bytes;

/// <summary>Whole lines of text in a pooled buffer. CR and LF both end a line, and the last line has its end.</summary>
internal sealed class TextBlock : IDisposable
{
    public const int MaxLineBytes = 16 << 20;

    /// <summary>Spare bytes after the text, so that a vector may be loaded from any place in it.</summary>
    private const int Padding = 65;

    public TextBlock(int capacity) => Buffer = ArrayPool<byte>.Shared.Rent(capacity + Padding);

    public TextBlock(ReadOnlySpan<byte> first, ReadOnlySpan<byte> second = default)
        : this(first.Length + second.Length)
    {
        first.CopyTo(Buffer);
        second.CopyTo(Buffer.AsSpan(first.Length));
        Seal(first.Length + second.Length);
    }

    public byte[] Buffer { get; private set; }

    public int Length { get; private set; }

    public ReadOnlySpan<byte> Text => Buffer.AsSpan(0, Length);

    public static bool IsLineEnd(byte letter) => letter is (byte)'\n' or (byte)'\r';

    /// <summary>Declares how much of the buffer is filled.</summary>
    public TextBlock Seal(int length)
    {
        if (length > 0 && !IsLineEnd(Buffer[length - 1]))
        {
            Buffer[length++] = (byte)'\n';
        }

        Length = length;
        return this;
    }

    public void Dispose()
    {
        if (Buffer.Length > 0)
        {
            ArrayPool<byte>.Shared.Return(Buffer);
            (Buffer, Length) = ([], 0);
        }
    }
}
