using KllrGpu.Rows;

namespace KllrGpu.Cells;

/// <summary>
/// Orders batches by cell and group, so that a backend can sum each as a segment. Rows of no given cell are left out.
/// </summary>
internal sealed class CellSorter(Binning binning, IReadOnlyList<Cell> cells, int groups)
{
    private const int GroupBits = 40;

    private readonly CellTable _table = new(binning, cells);
    private readonly int[] _next = new int[(cells.Count + 1) * groups];
    private readonly RowOrder _order = new();
    private int[] _targets = [];
    private int[] _places = [];

    /// <summary>The group that a key is hashed to.</summary>
    public static int GroupOf(ulong key, int groups) => (int)(key >> GroupBits) & (groups - 1);

    /// <summary>Gives each row (cell · groups + group) · size. The groups are a power of two.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void Place(ReadOnlySpan<int> cells, ReadOnlySpan<ulong> keys, int groups, int size, Span<int> places)
    {
        ref int cell = ref MemoryMarshal.GetReference(cells);
        ref int place = ref MemoryMarshal.GetReference(places[..cells.Length]);
        ref ulong key = ref MemoryMarshal.GetReference(keys[..cells.Length]);
        Vector<int> mask = new(groups - 1), perCell = new(groups * size), perGroup = new(size);
        int row = 0;
        for (; row <= cells.Length - Vector<int>.Count; row += Vector<int>.Count)
        {
            Vector<int> start = Vector.LoadUnsafe(ref cell, (uint)row) * perCell;
            if (groups > 1)
            {
                Vector<uint> bits = Vector.Narrow(
                    Vector.LoadUnsafe(ref key, (uint)row) >> GroupBits,
                    Vector.LoadUnsafe(ref key, (uint)row + (nuint)Vector<ulong>.Count) >> GroupBits);
                start += (Vector.AsVectorInt32(bits) & mask) * perGroup;
            }

            start.StoreUnsafe(ref place, (uint)row);
        }

        for (; row < cells.Length; row++)
        {
            places[row] = (cells[row] * groups + GroupOf(keys[row], groups)) * size;
        }
    }

    /// <summary>The order is valid until the next call.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public RowOrder Sort(RowBatch rows)
    {
        if (_places.Length < rows.Count)
        {
            (_targets, _places) = (new int[rows.Capacity], new int[rows.Capacity]);
        }

        Span<int> targets = _targets.AsSpan(0, rows.Count), places = _places.AsSpan(0, targets.Length), next = _next;
        _table.Locate(rows, targets);
        if (groups > 1)
        {
            Place(targets, rows.Keys, groups, 1, targets);
        }

        // A row's place is its rank among the rows of its group, from the start of that group.
        next.Clear();
        for (int row = 0; row < targets.Length; row++)
        {
            places[row] = next[targets[row]]++;
        }

        (_order.Segments, _order.Places) = (StartSegments(), _places.AsMemory(0, rows.Count));
        for (int row = 0; row < targets.Length; row++)
        {
            places[row] += next[targets[row]];
        }

        return _order;
    }

    /// <summary>Turns the count of each group into the place of its first row.</summary>
    private Segment[] StartSegments()
    {
        var segments = new List<Segment>();
        for (int i = 0, start = 0; i < _next.Length; i++)
        {
            int count = _next[i], target = i - groups;
            if (count > 0 && target >= 0)
            {
                segments.Add(new Segment(start, count, target / groups, target));
            }

            _next[i] = start;
            start += count;
        }

        return [.. segments];
    }
}
