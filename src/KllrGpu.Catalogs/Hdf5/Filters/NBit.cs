using KllrGpu.Catalogs.Binary;

namespace KllrGpu.Catalogs.Hdf5.Filters;

/// <summary>The filter that stores only the bits that a datatype uses.</summary>
internal sealed class NBit
{
    private readonly bool _usesAllBits;
    private readonly long _count;
    private readonly int _size;
    private readonly bool _bigEndian;
    private readonly int _precision;
    private readonly int _lowestBit;

    public NBit(long[] parameters)
    {
        const int Atomic = 1;
        _usesAllBits = parameters is [_, not 0, ..];
        if (parameters is [_, 0, var count, Atomic, > 0 and <= 8 and var size, var order, var precision, var lowest])
        {
            Damage.Unless(precision > 0 && lowest + precision <= 8 * size, "the N-bit filter exceeds its type");
            (_count, _size, _bigEndian) = (count, (int)size, order == 1);
            (_precision, _lowestBit) = ((int)precision, (int)lowest);
        }
        else if (!_usesAllBits)
        {
            throw new InvalidDataException("the N-bit filter is supported only for plain numbers of up to 8 bytes");
        }
    }

    public PooledBytes Undo(PooledBytes input, int chunkBytes)
    {
        if (_usesAllBits)
        {
            return input;
        }

        Damage.Unless(_count * _size == chunkBytes, "the N-bit filter is set for chunks of another size");
        var packed = new PackedBits(input.Span, _precision, _count);
        var output = new PooledBytes(chunkBytes);
        Span<byte> elements = output.Span;
        for (int index = 0; index < _count; index++)
        {
            PackedBits.Store(packed[index] << _lowestBit, elements.Slice(index * _size, _size), _bigEndian);
        }

        return output;
    }
}
