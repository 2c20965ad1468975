using KllrGpu.Catalogs.Binary;
using KllrGpu.Catalogs.Hdf5.Structure;

namespace KllrGpu.Catalogs.Hdf5.Storage;

/// <summary>The index of chunks for a dataset with a limit on every axis.</summary>
internal sealed class FixedArrayIndex : IChunkIndex
{
    private static readonly byte[] DataBlock = [.. "FADB"u8];

    private readonly ChunkGrid _grid;
    private readonly ArrayPages _pages;
    private readonly long _count;
    private readonly long _block;

    public FixedArrayIndex(Container container, long address, ChunkGrid grid)
    {
        Cursor header = container.Read(address, 12 + container.LengthBytes + container.AddressBytes)
            .Expect("FAHD"u8).Skip(2).Verified();
        _grid = grid;
        _pages = new ArrayPages(container, header.Byte(), header.Byte());
        _count = header.Length();
        _block = header.Address();
    }

    public ChunkPlace? Find(long[] cell)
    {
        long index = _grid.ArrayIndex(cell);
        Damage.Unless(index >= 0 && index < _count, "a chunk lies outside its index");
        return _block != Cursor.Undefined && Entry(index) is { } entry ? ChunkPlace.Parse(entry, _grid) : null;
    }

    private Cursor? Entry(long index)
    {
        if (_count <= _pages.PageEntries)
        {
            return _pages.Entry(_pages.Block(_block, DataBlock, _count * _pages.EntryBytes), index);
        }

        long bitmapBytes = ((_count - 1) / _pages.PageEntries / 8) + 1;
        return ArrayPages.IsWritten(_pages.Block(_block, DataBlock, bitmapBytes), index / _pages.PageEntries)
            ? _pages.PagedEntry(_block + _pages.PrefixBytes + bitmapBytes + ArrayPages.ChecksumBytes, _count, index)
            : null;
    }
}
