using System.Runtime.CompilerServices;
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
    private const int TileRows = 256;

    /// <summary>Not a power of two, so that the slots of one row fall in different cache sets.</summary>
    private const int Stride = TileRows + 8;

    /// <summary>For each of the three bits of a power from 0 to 7: a line of 1 − bit, then a line of the bit.</summary>
    private readonly double[] _bits = Bits();
    private readonly Aligned _tile = new(layout.Factors.Shape.Slots * Stride);
    private readonly int[] _places = new int[TileRows];
    private readonly int _cellSize = groups * layout.Size;
    private Aligned _recent = new(0);
    private double[] _earlier = [];
    private long _recentRows;

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Add(RowBatch rows, ReadOnlySpan<int> numbers, int lastNumber)
    {
        Reserve(lastNumber + 1);
        TermShape shape = layout.Factors.Shape;
        Strided<HostBuffer<double>> slots = _tile.View(0, Stride);
        int position = shape.Slot(new Variables(shape.Model).Offset(0)), size = layout.Size, groupCount = groups;
        for (int start = 0; start < rows.Count; start += TileRows)
        {
            Span<int> places = _places.AsSpan(0, Math.Min(TileRows, rows.Count - start));
            ReadOnlySpan<ulong> keys = rows.Keys.AsSpan(start, places.Length);
            ReadOnlySpan<int> cells = numbers.Slice(start, places.Length);
            for (int row = 0; row < places.Length; row++)
            {
                places[row] = (cells[row] * groupCount + CellSorter.GroupOf(keys[row], groupCount)) * size;
            }

            layout.Factors.OnHost.Weigh<TLane>(pivot.View(0), rows.View(start), places.Length, slots);
            layout.Factors.OnHost.Multiply<TLane>(places.Length, slots);
            for (int power = 0; power < layout.Powers; power += TLane.Count)
            {
                Scatter(places, ref slots[position], ref slots[0], shape.Sums, ref _bits[power], ref _recent.Span[power]);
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

    [MethodImpl(MethodImplOptions.AggressiveOptimization | MethodImplOptions.NoInlining)]
    private static void Scatter(
        ReadOnlySpan<int> places, ref double positions, ref double factors, int lines, ref double bits, ref double sums)
    {
        const int Line = ScatterLayout.Line;
        TLane no1 = TLane.Load(ref bits), has1 = TLane.Load(ref Unsafe.Add(ref bits, Line));
        TLane no2 = TLane.Load(ref Unsafe.Add(ref bits, 2 * Line)), has2 = TLane.Load(ref Unsafe.Add(ref bits, 3 * Line));
        TLane no4 = TLane.Load(ref Unsafe.Add(ref bits, 4 * Line)), has4 = TLane.Load(ref Unsafe.Add(ref bits, 5 * Line));
        for (int row = 0; row < places.Length; row++)
        {
            TLane t = TLane.Of(Unsafe.Add(ref positions, row)), t2 = t * t;
            TLane powers = TLane.MultiplyAdd(has1, t, no1) * TLane.MultiplyAdd(has2, t2, no2)
                * TLane.MultiplyAdd(has4, t2 * t2, no4);
            ref double sum = ref Unsafe.Add(ref sums, places[row]);
            ref double factor = ref Unsafe.Add(ref factors, row);

            // The first factor is 1.
            (TLane.Load(ref sum) + powers).Store(ref sum);
            for (int line = 1; line < lines; line++)
            {
                sum = ref Unsafe.Add(ref sum, Line);
                factor = ref Unsafe.Add(ref factor, Stride);
                TLane.MultiplyAdd(powers, TLane.Of(factor), TLane.Load(ref sum)).Store(ref sum);
            }
        }
    }

    private static double[] Bits()
    {
        var bits = new double[6 * ScatterLayout.Line];
        for (int i = 0; i < bits.Length; i++)
        {
            (int line, int power) = Math.DivRem(i, ScatterLayout.Line);
            bits[i] = ((power >> (line / 2)) & 1) == line % 2 ? 1 : 0;
        }

        return bits;
    }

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
