using System.Numerics;
using KllrGpu.Catalogs.Binary;

namespace KllrGpu.Catalogs.Hdf5.Structure;

/// <summary>
/// The heap that holds an object's links or attributes when they are many. Its blocks form a table whose first two
/// rows have the starting size, and whose later rows each double it. Blocks over a limit are tables themselves.
/// </summary>
internal sealed class FractalHeap
{
    private readonly NodeCache<Cursor> _blocks = new();
    private readonly Container _container;
    private readonly bool _checksummed;
    private readonly int _width;
    private readonly long _startSize;
    private readonly long _maxDirectSize;
    private readonly int _offsetBytes;
    private readonly int _lengthBytes;
    private readonly long _root;
    private readonly int _rootRows;

    public FractalHeap(Container container, long address)
    {
        _container = container;
        Cursor header = container.ReadAtMost(address, 256).Expect("FRHP"u8);
        if (header.Skip(3).UInt16() != 0)
        {
            throw new InvalidDataException("its list of links is compressed. Copy the file with h5repack");
        }

        _checksummed = (header.Byte() & 2) != 0;
        long maxObjectSize = header.UInt32();
        _width = header.Skip((10 * container.LengthBytes) + (2 * container.AddressBytes)).UInt16();
        _startSize = header.Length();
        _maxDirectSize = header.Length();
        _offsetBytes = (header.UInt16() + 7) / 8;
        _root = header.Skip(2).Address();
        _rootRows = header.UInt16();
        header.VerifyChecksum();
        Damage.Unless(_width > 0 && _startSize > 0 && _rootRows < 64, "a fractal heap has an impossible shape");
        _lengthBytes = Math.Min((Log2(_maxDirectSize) + 7) / 8, BTree2.BytesFor(maxObjectSize));
    }

    private int PrefixBytes => 5 + _container.AddressBytes + _offsetBytes;

    /// <summary>The object with this ID, or null for a huge one, such as a long list in an attribute.</summary>
    public Cursor? Find(Cursor id)
    {
        int first = id.Byte();
        return (first >> 4) switch
        {
            0 => Managed(id.Unsigned(_offsetBytes), id.Unsigned(_lengthBytes)),
            1 => null,
            2 => id.Take((first & 15) + 1),
            _ => throw Damage.Of("a heap ID is of no known type"),
        };
    }

    private static int Log2(long value) => BitOperations.Log2((ulong)value);

    private Cursor Managed(long offset, long length)
    {
        (long address, long size) = (_root, _startSize);
        for (int rows = _rootRows; rows > 0;)
        {
            int row = offset / _width < _startSize ? 0 : Log2(offset / _width / _startSize) + 1;
            Damage.Unless(row < rows, "an object lies outside its heap");
            size = _startSize << Math.Max(0, row - 1);
            offset -= row == 0 ? 0 : _width * size;
            long entry = (row * _width) + (offset / size);
            address = Indirect(address, rows).At(entry * _container.AddressBytes).Address();
            offset %= size;
            int childRows = size <= _maxDirectSize ? 0 : Log2(size) - Log2(_startSize) - Log2(_width) + 1;
            Damage.Unless(childRows < rows, "a fractal heap has an impossible shape");
            rows = childRows;
        }

        return _blocks.Get(address, () => Direct(address, size)).At(offset).Take(length);
    }

    private Cursor Indirect(long address, int rows) => _blocks.Get(address, () => _container
        .Read(address, PrefixBytes + (rows * _width * _container.AddressBytes) + 4)
        .Expect("FHIB"u8).Skip(PrefixBytes - 4).Verified());

    private Cursor Direct(long address, long size)
    {
        Cursor block = _container.Read(address, size).Expect("FHDB"u8);
        if (_checksummed)
        {
            // This checksum lies within what it covers, and counts itself as zero.
            long stored = block.At(PrefixBytes).UInt32();
            byte[] covered = block.At(0).Bytes(size).ToArray();
            covered.AsSpan(PrefixBytes, 4).Clear();
            Damage.Unless(Lookup3.Hash(covered) == stored, "a heap block fails its checksum");
        }

        return block;
    }
}
