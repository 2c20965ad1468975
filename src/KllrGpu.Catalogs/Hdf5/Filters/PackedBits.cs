using System.Buffers.Binary;
using System.Runtime.CompilerServices;
using KllrGpu.Catalogs.Binary;

namespace KllrGpu.Catalogs.Hdf5.Filters;

/// <summary>Integers of up to 64 bits each, end to end with the highest bit first.</summary>
internal readonly ref struct PackedBits
{
    private readonly ReadOnlySpan<byte> _bytes;
    private readonly int _width;

    public PackedBits(ReadOnlySpan<byte> bytes, int width, long count)
    {
        Damage.Unless(count * width <= 8L * bytes.Length, "the chunk has too few bits for its elements");
        _bytes = bytes;
        _width = width;
    }

    public ulong this[int index]
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        get
        {
            long bit = (long)index * _width;
            ReadOnlySpan<byte> rest = _bytes[(int)(bit >> 3)..];
            return _width is > 0 and <= 56 && rest.Length >= sizeof(ulong)
                ? BinaryPrimitives.ReadUInt64BigEndian(rest) << (int)(bit & 7) >> (64 - _width)
                : Slowly(rest, (int)(bit & 7));
        }
    }

    /// <summary>Writes the low bytes of a word as one element.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void Store(ulong word, Span<byte> element, bool bigEndian)
    {
        for (int index = 0; index < element.Length; index++, word >>= 8)
        {
            element[bigEndian ? element.Length - 1 - index : index] = (byte)word;
        }
    }

    private ulong Slowly(ReadOnlySpan<byte> rest, int first)
    {
        ulong value = 0;
        for (int bit = first; bit < first + _width; bit++)
        {
            value = (value << 1) | (uint)((rest[bit >> 3] >> (7 - (bit & 7))) & 1);
        }

        return value;
    }
}
