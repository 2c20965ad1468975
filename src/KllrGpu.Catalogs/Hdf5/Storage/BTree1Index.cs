using KllrGpu.Catalogs.Binary;
using KllrGpu.Catalogs.Hdf5.Structure;

namespace KllrGpu.Catalogs.Hdf5.Storage;

/// <summary>The index of chunks that HDF5 writes unless it is asked for a newer format.</summary>
internal sealed class BTree1Index(Container container, long root, ChunkGrid grid) : IChunkIndex
{
    private static readonly Comparer<long[]> CellOrder = Comparer<long[]>.Create((a, b) => a.SequenceCompareTo(b));

    private readonly NodeCache<Node> _nodes = new();

    public ChunkPlace? Find(long[] cell)
    {
        Node node = Get(root);
        while (true)
        {
            int index = Array.BinarySearch(node.Cells, cell, CellOrder);
            if (node.Level == 0 || index == ~0)
            {
                return index >= 0 ? node.Children[index] : null;
            }

            Node child = Get(node.Children[index >= 0 ? index : ~index - 1].Address);
            Damage.Unless(child.Level == node.Level - 1, "the levels of a B-tree are out of order");
            node = child;
        }
    }

    private Node Get(long address) => _nodes.Get(address, () => Read(address));

    // These nodes have no checksum, and a damaged key would pass for a chunk that was never written.
    private Node Read(long address)
    {
        BTree1Node node = BTree1Node.Read(container, address, BTree1Node.ChunkType, 8 * (grid.Axes.Length + 2));
        long[][] cells = new long[node.Children.Length][];
        var children = new ChunkPlace[cells.Length];
        foreach ((int index, (Cursor key, long child)) in node.Children.Index())
        {
            children[index] = new ChunkPlace(child, key.UInt32(), (uint)key.UInt32());
            cells[index] = new long[grid.Axes.Length];
            for (int axis = 0; axis < grid.Axes.Length; axis++)
            {
                (cells[index][axis], long excess) = Math.DivRem(key.Unsigned(8), grid.Axes[axis]);
                Damage.Unless(excess == 0, "a chunk lies off the grid");
            }

            Damage.Unless(index == 0 || CellOrder.Compare(cells[index - 1], cells[index]) < 0, "keys are out of order");
        }

        return new Node(node.Level, cells, children);
    }

    private sealed record Node(int Level, long[][] Cells, ChunkPlace[] Children);
}
