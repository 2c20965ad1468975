using System.Buffers.Binary;
using KllrGpu.Catalogs.Binary;

namespace KllrGpu.Catalogs.Hdf5.Filters;

/// <summary>
/// The filter that stores each element's distance from the chunk's minimum in as few bits as will do. Floats are first
/// rounded to a number of decimals.
/// </summary>
internal sealed class ScaleOffset
{
    private const int DecimalScaling = 0;
    private const int IntegerScaling = 2;
    private const int HeaderBytes = 21;

    private readonly bool _isFloat;
    private readonly int _factor;
    private readonly long _count;
    private readonly int _size;
    private readonly bool _bigEndian;
    private readonly ulong? _fill;

    public ScaleOffset(long[] parameters)
    {
        if (parameters is not [var scaling, var factor, var count, _, var size, _, var order, var hasFill, _, _, ..]
            || (scaling, size) is not ((DecimalScaling, 4 or 8) or (IntegerScaling, 1 or 2 or 4 or 8)))
        {
            throw new InvalidDataException("the scale-offset filter has settings that are not supported");
        }

        (_isFloat, _factor, _count, _size) = (scaling == DecimalScaling, (int)factor, count, (int)size);
        _bigEndian = order == 1;
        _fill = hasFill == 1 ? (ulong)parameters[8] | ((ulong)parameters[9] << 32) : null;
    }

    public PooledBytes Undo(PooledBytes input, int chunkBytes)
    {
        if (!_isFloat && _factor == 8 * _size)
        {
            return input;
        }

        Damage.Unless(_count * _size == chunkBytes, "the scale-offset filter is set for chunks of another size");
        Damage.Unless(input.Length >= HeaderBytes, "the chunk is too short for the scale-offset filter");
        uint width = BinaryPrimitives.ReadUInt32LittleEndian(input.Span);
        ulong minimum = BinaryPrimitives.ReadUInt64LittleEndian(input.Span[5..]);
        Damage.Unless(width <= 8 * _size, "the scale-offset filter claims more bits than its type has");
        var packed = new PackedBits(input.Span[HeaderBytes..], (int)width, _count);
        var output = new PooledBytes(chunkBytes);
        Span<byte> elements = output.Span;
        double scale = _size == 4 ? MathF.Pow(10, _factor) : Math.Pow(10, _factor);
        for (int index = 0; index < _count; index++)
        {
            // Elements that need all their bits are kept as they were in memory. Otherwise all ones is the fill value.
            ulong step = packed[index];
            ulong word = width == 8 * _size ? BinaryPrimitives.ReverseEndianness(step) >> (64 - (int)width)
                : _fill is { } fill && step == (1UL << (int)width) - 1 ? fill
                : Restore(step, minimum, scale);
            PackedBits.Store(word, elements.Slice(index * _size, _size), _bigEndian);
        }

        return output;
    }

    // The arithmetic is in the element's own precision, to give the same bits as the HDF5 library.
    private ulong Restore(ulong step, ulong minimum, double scale) => (_isFloat, _size) switch
    {
        (false, _) => minimum + step,
        (_, 4) => BitConverter.SingleToUInt32Bits(
            ((int)step / (float)scale) + BitConverter.UInt32BitsToSingle((uint)minimum)),
        _ => BitConverter.DoubleToUInt64Bits(((long)step / scale) + BitConverter.UInt64BitsToDouble(minimum)),
    };
}
