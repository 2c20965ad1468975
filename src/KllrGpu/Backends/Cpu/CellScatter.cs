using System.Runtime.CompilerServices;
using KllrGpu.Data;
using KllrGpu.Kernels;
using KllrGpu.Rows;
using KllrGpu.Summaries;
using KllrGpu.Sums;

namespace KllrGpu.Backends.Cpu;

/// <summary>
/// Adds each row to its cell where it stands, with the powers of its position across the lanes. This is the whole
/// cost per row of a summary, and needs no sorting.
/// </summary>
internal sealed class CellScatter<TLane>(ScatterLayout layout, Frames pivot, int groups) : ICellScatter
    where TLane : struct, ILane<TLane>
{
    private const int Line = ScatterLayout.Line;
    private const int HalfLine = Line / 2;
    private const int TileRows = 256;

    /// <summary>Groups outgrow the first cache, so each row's sums are fetched this many rows early.</summary>
    private const int RowsAhead = 24;

    /// <summary>Not a power of two, so that the slots of one row fall in different cache sets.</summary>
    private const int Stride = TileRows + 8;

    /// <summary>The tile starts with t, t² and t⁴, and then has the slots of the factors.</summary>
    private const int Squares = 3;

    private readonly double[] _floors = Floors();
    private readonly Aligned _tile = new((Squares + layout.Factors.Shape.Slots) * Stride);
    private readonly int[] _places = new int[ColumnBlock.Capacity + RowsAhead];
    private readonly int _size = layout.Size;
    private readonly int _cellSize = groups * layout.Size;
    private Aligned _recent = new(0);
    private double[] _earlier = [];
    private long _recentRows;
    private bool _weighed;

    private static int Upper
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        get => TLane.Count == Line ? 0 : HalfLine;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Add(RowBatch rows, ReadOnlySpan<int> numbers, int lastNumber)
    {
        Reserve(lastNumber + 1);
        CellSorter.Place(numbers[..rows.Count], rows.Keys, groups, layout.Size, _places);
        Strided<HostBuffer<double>> slots = _tile.View(Squares * Stride, Stride);
        Terms<HostBuffer<double>, HostBuffer<int>> factors = layout.Factors.OnHost;
        if (!_weighed)
        {
            _weighed = true;
            _tile.Span.Fill(1);
        }

        int position = layout.Factors.Shape.Slot(new Variables(pivot.Model).Offset(0));
        ref double tile = ref _tile.Span[0];
        ref double sums = ref _recent.Span[0];
        for (int start = 0; start < rows.Count; start += TileRows)
        {
            int count = Math.Min(TileRows, rows.Count - start);
            factors.SetVariables<TLane>(pivot.View(0), rows.View(start), count, slots);
            factors.Multiply<TLane>(count, slots);
            Square(ref slots[position], count, ref tile);
            for (int first = 0; first < count; first += RowBatch.FetchRows)
            {
                rows.FetchAhead(start + first);
                for (int power = 0; power < HalfLine; power += TLane.Count)
                {
                    Scatter(
                        ref _places[start + first], Math.Min(RowBatch.FetchRows, count - first), ref Unsafe.Add(ref tile, first),
                        ref _floors[power], ref Unsafe.Add(ref sums, power));
                }
            }
        }

        // Rounding grows with the number of additions to one sum, so they are made in two stages.
        _recentRows += rows.Count;
        if (_recentRows > Math.Max(1 << 20, 16L * _recent.Length))
        {
            Settle();
        }
    }

    public double[] Sums(int number)
    {
        var sums = new double[layout.Places.Length * groups];
        ReadOnlySpan<double> recent = _recent.Span;
        for (int group = 0; group < groups; group++)
        {
            for (int sum = 0; sum < layout.Places.Length; sum++)
            {
                int place = number * _cellSize + group * layout.Size + layout.Places[sum];
                sums[sum * groups + group] = recent[place] + (place < _earlier.Length ? _earlier[place] : 0);
            }
        }

        return sums;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void Square(ref double positions, nint count, ref double tile)
    {
        for (nint row = 0; row < count; row += TLane.Count)
        {
            TLane t = TLane.Load(ref Unsafe.Add(ref positions, row)), square = t * t;
            t.Store(ref Unsafe.Add(ref tile, row));
            square.Store(ref Unsafe.Add(ref tile, row + Stride));
            (square * square).Store(ref Unsafe.Add(ref tile, row + 2 * Stride));
        }
    }

    /// <summary>Compiles the loop apart for the usual layouts, in which it need not test for more lines.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization | MethodImplOptions.NoInlining)]
    private void Scatter(ref int places, int count, ref double tile, ref double floors, ref double sums)
    {
        int size = _size;
        if (size > 3 * Line)
        {
            Scatter(ref places, count, ref tile, ref floors, ref sums, size, groups > 1);
        }
        else if (groups > 1)
        {
            Scatter(ref places, count, ref tile, ref floors, ref sums, 3 * Line, true);
        }
        else
        {
            Scatter(ref places, count, ref tile, ref floors, ref sums, 3 * Line, false);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void Scatter(
        ref int places, nint count, ref double tile, ref double floors, ref double sums, nint size, bool prefetch)
    {
        TLane floor1 = TLane.Load(ref floors), floor2 = TLane.Load(ref Unsafe.Add(ref floors, Line));
        TLane floor4 = TLane.Load(ref Unsafe.Add(ref floors, 2 * Line));
        for (nint row = 0; row < count; row++)
        {
            if (prefetch)
            {
                nint soon = Prefetch.AddressOf(in Unsafe.Add(ref sums, Unsafe.Add(ref places, row + RowsAhead)));
                Prefetch.Soon(soon, 0);
                Prefetch.Soon(soon, Line);
                Prefetch.Soon(soon, 2 * Line);
            }

            // A line takes one lane of eight, or a narrower one in each half.
            TLane powers = TLane.Max(floor1, TLane.Of(Unsafe.Add(ref tile, row)))
                * TLane.Max(floor2, TLane.Of(Unsafe.Add(ref tile, row + Stride)));
            TLane fourth = TLane.Of(Unsafe.Add(ref tile, row + 2 * Stride));
            TLane upper = powers * (TLane.Count == Line ? TLane.Max(floor4, fourth) : fourth);

            // Every layout has the factors 1, z and z².
            ref double sum = ref Unsafe.Add(ref sums, Unsafe.Add(ref places, row));
            if (TLane.Count < Line)
            {
                (powers + TLane.Load(ref sum)).Store(ref sum);
            }

            (upper + TLane.Load(ref Unsafe.Add(ref sum, Upper))).Store(ref Unsafe.Add(ref sum, Upper));
            AddLine(ref sum, 1, powers, upper, TLane.Of(Unsafe.Add(ref tile, row + (Squares + 1) * Stride)));
            AddLine(ref sum, 2, powers, upper, TLane.Of(Unsafe.Add(ref tile, row + (Squares + 2) * Stride)));
            ref double factor = ref Unsafe.Add(ref tile, row + (Squares + 3) * Stride);
            nint left = size - 3 * Line;
            for (; left >= 4 * Line; left -= 4 * Line)
            {
                AddLine(ref sum, 3, powers, upper, TLane.Of(factor));
                AddLine(ref sum, 4, powers, upper, TLane.Of(Unsafe.Add(ref factor, Stride)));
                AddLine(ref sum, 5, powers, upper, TLane.Of(Unsafe.Add(ref factor, 2 * Stride)));
                AddLine(ref sum, 6, powers, upper, TLane.Of(Unsafe.Add(ref factor, 3 * Stride)));
                sum = ref Unsafe.Add(ref sum, 4 * Line);
                factor = ref Unsafe.Add(ref factor, 4 * Stride);
            }

            for (; left > 0; left -= Line)
            {
                AddLine(ref sum, 3, powers, upper, TLane.Of(factor));
                sum = ref Unsafe.Add(ref sum, Line);
                factor = ref Unsafe.Add(ref factor, Stride);
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void AddLine(ref double sums, nint line, TLane lower, TLane upper, TLane factor)
    {
        if (TLane.Count < Line)
        {
            TLane.MultiplyAdd(lower, factor, TLane.Load(ref Unsafe.Add(ref sums, line * Line)))
                .Store(ref Unsafe.Add(ref sums, line * Line));
        }

        TLane.MultiplyAdd(upper, factor, TLane.Load(ref Unsafe.Add(ref sums, line * Line + Upper)))
            .Store(ref Unsafe.Add(ref sums, line * Line + Upper));
    }

    /// <summary>
    /// For each of the three bits of a power from 0 to 7: −1 for the powers that have it, and 1 for the others. Since
    /// |t| ≤ ½, the greater of this and t, t² or t⁴ is that bit's factor of each power.
    /// </summary>
    private static double[] Floors() =>
        [.. Enumerable.Range(0, 3 * Line).Select(i => ((i % Line) >> (i / Line)) % 2 == 1 ? -1.0 : 1.0)];

    private void Reserve(int cells)
    {
        if (cells * _cellSize > _recent.Length)
        {
            var larger = new Aligned(Math.Max(2 * cells, 64) * _cellSize);
            _recent.Span.CopyTo(larger.Span);
            _recent = larger;
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Settle()
    {
        Array.Resize(ref _earlier, _recent.Length);
        Span<double> recent = _recent.Span;
        for (int i = 0; i < recent.Length; i += TLane.Count)
        {
            (TLane.Load(ref _earlier[i]) + TLane.Load(ref recent[i])).Store(ref _earlier[i]);
        }

        recent.Clear();
        _recentRows = 0;
    }
}
