using System.Numerics;
using KllrGpu.Catalogs.Binary;
using KllrGpu.Catalogs.Hdf5.Structure;

namespace KllrGpu.Catalogs.Hdf5.Storage;

/// <summary>
/// The index of chunks for a dataset that can grow without limit along one axis. The first few entries lie in the index
/// block. The rest lie in levels: level k has 2^⌊k/2⌋ data blocks, each of 2^⌈k/2⌉ times the smallest size. The index
/// block points at the data blocks of the first levels, and at a secondary block for each later level.
/// </summary>
internal sealed class ExtensibleArrayIndex : IChunkIndex
{
    private static readonly byte[] IndexBlock = [.. "EAIB"u8];
    private static readonly byte[] SecondaryBlock = [.. "EASB"u8];
    private static readonly byte[] DataBlock = [.. "EADB"u8];

    private readonly ChunkGrid _grid;
    private readonly ArrayPages _pages;
    private readonly int _addressBytes;
    private readonly int _offsetBytes;
    private readonly int _inlineEntries;
    private readonly int _smallestBlock;
    private readonly int _directLevels;
    private readonly long _count;
    private readonly Cursor? _indexBlock;

    public ExtensibleArrayIndex(Container container, long address, ChunkGrid grid)
    {
        Cursor header = container.Read(address, 16 + (6 * container.LengthBytes) + container.AddressBytes)
            .Expect("EAHD"u8).Skip(2).Verified();
        (int entryBytes, int indexBits) = (header.Byte(), header.Byte());
        (_inlineEntries, _smallestBlock, _directLevels) = (header.Byte(), header.Byte(), 2 * Log2(header.Byte()));
        Damage.Unless(_smallestBlock > 0, "an extensible array has empty blocks");
        _grid = grid;
        _pages = new ArrayPages(container, entryBytes, header.Byte());
        _addressBytes = container.AddressBytes;
        _offsetBytes = (indexBits + 7) / 8;
        _count = header.Skip(4 * container.LengthBytes).Length();
        long indexBlock = header.Skip(container.LengthBytes).Address();
        int levels = 1 + indexBits - Log2(_smallestBlock);
        long pointers = BlocksBefore(_directLevels) + levels - _directLevels;
        _indexBlock = indexBlock == Cursor.Undefined
            ? null
            : _pages.Block(indexBlock, IndexBlock, (_inlineEntries * entryBytes) + (pointers * _addressBytes));
    }

    public ChunkPlace? Find(long[] cell) =>
        _grid.ArrayIndex(cell) is >= 0 and var index && index < _count && Entry(index) is { } entry
            ? ChunkPlace.Parse(entry, _grid)
            : null;

    private static int Log2(long value) => BitOperations.Log2((ulong)value);

    private static long Blocks(int level) => 1L << (level / 2);

    private static long BlocksBefore(int level) => Enumerable.Range(0, level).Sum(Blocks);

    private Cursor? Entry(long index)
    {
        if (_indexBlock is null)
        {
            return null;
        }

        if (index < _inlineEntries)
        {
            return _pages.Entry(_indexBlock, index);
        }

        index -= _inlineEntries;
        int level = Log2((index / _smallestBlock) + 1);
        long entries = (long)_smallestBlock << ((level + 1) / 2);
        (long block, index) = Math.DivRem(index - (_smallestBlock * ((1L << level) - 1)), entries);
        long pages = entries > _pages.PageEntries ? entries / _pages.PageEntries : 0;
        long address = level < _directLevels
            ? Pointer(_indexBlock, BlocksBefore(level) + block)
            : FindInSecondary(Pointer(_indexBlock, BlocksBefore(_directLevels) + level - _directLevels));
        if (address == Cursor.Undefined)
        {
            return null;
        }

        return pages > 0
            ? _pages.PagedEntry(address + _pages.PrefixBytes + _offsetBytes + ArrayPages.ChecksumBytes, entries, index)
            : _pages.Entry(Body(address, DataBlock, entries * _pages.EntryBytes), index);

        long FindInSecondary(long secondary)
        {
            if (secondary == Cursor.Undefined)
            {
                return secondary;
            }

            long bitmapBytes = Blocks(level) * ((pages + 7) / 8);
            Cursor body = Body(secondary, SecondaryBlock, bitmapBytes + (Blocks(level) * _addressBytes));
            Cursor bitmap = body.Take(bitmapBytes);
            return pages == 0 || ArrayPages.IsWritten(bitmap, (block * pages) + (index / _pages.PageEntries))
                ? body.Skip(block * _addressBytes).Address()
                : Cursor.Undefined;
        }
    }

    private long Pointer(Cursor indexBlock, long index) =>
        indexBlock.At((_inlineEntries * _pages.EntryBytes) + (index * _addressBytes)).Address();

    private Cursor Body(long address, byte[] signature, long bytes) =>
        _pages.Block(address, signature, _offsetBytes + bytes).Skip(_offsetBytes);
}
