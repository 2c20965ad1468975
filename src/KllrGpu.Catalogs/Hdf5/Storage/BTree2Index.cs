using KllrGpu.Catalogs.Hdf5.Structure;

namespace KllrGpu.Catalogs.Hdf5.Storage;

/// <summary>The index of chunks for a dataset that can grow without limit along several axes.</summary>
internal sealed class BTree2Index(Container container, long address, ChunkGrid grid) : IChunkIndex
{
    private readonly BTree2 _tree = new(container, address);

    public ChunkPlace? Find(long[] cell)
    {
        Cursor? found = _tree.Find(record =>
        {
            Entry(record);
            return cell.Select(wanted => record.Unsigned(8).CompareTo(wanted)).FirstOrDefault(order => order != 0);
        });
        return found is null ? null : ChunkPlace.Parse(Entry(found), grid);
    }

    // A record is the chunk's entry, then its cell.
    private Cursor Entry(Cursor record) => record.Take(record.Remaining - (8 * grid.Axes.Length));
}
