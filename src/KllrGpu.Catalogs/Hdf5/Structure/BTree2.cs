using System.Numerics;
using KllrGpu.Catalogs.Binary;

namespace KllrGpu.Catalogs.Hdf5.Structure;

/// <summary>A version 2 B-tree: sorted records of one size.</summary>
internal sealed class BTree2
{
    private const int NodeOverhead = 10;
    private const int MaxDepth = 16;

    private readonly NodeCache<Node> _nodes = new();
    private readonly Container _container;
    private readonly Pointer _root;
    private readonly int _recordBytes;
    private readonly int _countBytes;

    // By depth, the size of the field in which a parent counts all the records below a child.
    private readonly int[] _totalBytes;

    public BTree2(Container container, long address)
    {
        _container = container;
        Cursor header = container.Read(address, 22 + container.AddressBytes + container.LengthBytes)
            .Expect("BTHD"u8).Verified();
        long space = header.Skip(2).UInt32() - NodeOverhead;
        _recordBytes = header.UInt16();
        int depth = header.UInt16();
        Damage.Unless(_recordBytes > 0 && space >= _recordBytes && depth <= MaxDepth, "a B-tree is misshapen");
        _root = new Pointer(header.Skip(2).Address(), header.UInt16(), depth);

        // These sizes are not stored. They follow from the most records that a node at each depth could hold.
        long total = space / _recordBytes;
        _countBytes = BytesFor(total);
        _totalBytes = new int[depth + 1];
        for (int level = 1; level <= depth; level++)
        {
            long records = (space - PointerBytes(level)) / (_recordBytes + PointerBytes(level));
            total = checked(((records + 1) * total) + records);
            _totalBytes[level] = BytesFor(total);
        }
    }

    public static int BytesFor(long largest) => (BitOperations.Log2((ulong)largest) / 8) + 1;

    public IEnumerable<Cursor> Records()
    {
        HashSet<long> seen = [];
        var pending = new Stack<Pointer>(_root.Address == Cursor.Undefined ? [] : [_root]);
        while (pending.TryPop(out Pointer pointer))
        {
            Damage.Unless(seen.Add(pointer.Address), "a B-tree reaches a node twice");
            Node node = Read(pointer);
            Array.ForEach(node.Children, pending.Push);
            foreach (Cursor record in node.Records)
            {
                yield return record;
            }
        }
    }

    /// <summary>Finds the record for which <paramref name="compare"/> is 0. Earlier ones give less.</summary>
    public Cursor? Find(Func<Cursor, int> compare)
    {
        Pointer pointer = _root;
        for (int depth = _root.Depth; depth >= 0 && pointer.Address != Cursor.Undefined; depth--)
        {
            Pointer current = pointer;
            Node node = _nodes.Get(current.Address, () => Read(current));
            int index = node.Records.AsSpan().BinarySearch(new Sought(compare));
            if (index >= 0)
            {
                return node.Records[index].At(0);
            }

            Damage.Unless((depth == 0) == (node.Children.Length == 0), "a B-tree node lies at two depths");
            pointer = depth == 0 ? default : node.Children[~index];
        }

        return null;
    }

    private int PointerBytes(int depth) => _container.AddressBytes + _countBytes + _totalBytes[depth - 1];

    private Node Read(Pointer pointer)
    {
        int depth = pointer.Depth;
        long pointerBytes = depth > 0 ? (pointer.Records + 1L) * PointerBytes(depth) : 0;
        long bytes = (pointer.Records * (long)_recordBytes) + pointerBytes;
        Cursor body = _container.Read(pointer.Address, bytes + NodeOverhead)
            .Expect(depth > 0 ? "BTIN"u8 : "BTLF"u8).Skip(2).Verified();
        Cursor[] records = [.. Enumerable.Range(0, pointer.Records).Select(_ => body.Take(_recordBytes))];
        var children = new Pointer[depth > 0 ? records.Length + 1 : 0];
        for (int child = 0; child < children.Length; child++)
        {
            children[child] = new Pointer(body.Address(), checked((int)body.Unsigned(_countBytes)), depth - 1);
            body.Skip(_totalBytes[depth - 1]);
        }

        return new Node(records, children);
    }

    private readonly record struct Pointer(long Address, int Records, int Depth);

    private sealed record Node(Cursor[] Records, Pointer[] Children);

    private readonly struct Sought(Func<Cursor, int> compare) : IComparable<Cursor>
    {
        public int CompareTo(Cursor? other) => -compare(other!.At(0));
    }
}
