using KllrGpu.Catalogs.Hdf5.Structure;

namespace KllrGpu.Catalogs.Hdf5.Storage;

/// <summary>Finds chunks on demand and from any thread, so that no list of them all is ever held.</summary>
internal interface IChunkIndex
{
    /// <summary>Where the chunk in a cell lies, or null if it was never written.</summary>
    ChunkPlace? Find(long[] cell);
}

/// <summary>Where a chunk lies, its size as stored, and a bit for each filter that it skipped.</summary>
internal readonly record struct ChunkPlace(long Address, long Bytes, uint SkippedFilters)
{
    /// <summary>Reads an entry of an array or a version 2 B-tree. Without filters it is just an address.</summary>
    public static ChunkPlace? Parse(Cursor entry, ChunkGrid grid)
    {
        long address = entry.Address();
        return address == Cursor.Undefined ? null
            : entry.Remaining == 0 ? new ChunkPlace(address, grid.Bytes, 0)
            : new ChunkPlace(address, entry.Unsigned(entry.Remaining - 4), (uint)entry.UInt32());
    }
}

/// <summary>Unfiltered chunks in order, or a dataset's only chunk.</summary>
internal sealed class ImplicitIndex(ChunkPlace first, ChunkGrid grid) : IChunkIndex
{
    public ChunkPlace? Find(long[] cell) =>
        first with { Address = checked(first.Address + (grid.ArrayIndex(cell) * grid.Bytes)) };
}
