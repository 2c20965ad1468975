using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics.X86;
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
    private const int TileRows = 256;

    /// <summary>Groups outgrow the first cache, so each row's sums are fetched this many rows early.</summary>
    private const int RowsAhead = 12;

    /// <summary>Not a power of two, so that the slots of one row fall in different cache sets.</summary>
    private const int Stride = TileRows + 8;

    /// <summary>For each of the three bits of a power from 0 to 7: a mask of the powers that have it.</summary>
    private readonly double[] _bits = Bits();
    private readonly Aligned _tile = new(layout.Factors.Shape.Slots * Stride);
    private readonly int[] _places = new int[ColumnBlock.Capacity + RowsAhead];
    private readonly int _cellSize = groups * layout.Size;
    private Aligned _recent = new(0);
    private double[] _earlier = [];
    private long _recentRows;

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Add(RowBatch rows, ReadOnlySpan<int> numbers, int lastNumber)
    {
        Reserve(lastNumber + 1);
        CellSorter.Place(numbers[..rows.Count], rows.Keys, groups, layout.Size, _places);
        Strided<HostBuffer<double>> slots = _tile.View(0, Stride);
        int position = layout.Factors.Shape.Slot(new Variables(pivot.Model).Offset(0));
        for (int start = 0; start < rows.Count; start += TileRows)
        {
            int count = Math.Min(TileRows, rows.Count - start);
            layout.Factors.OnHost.Weigh<TLane>(pivot.View(0), rows.View(start), count, slots);
            layout.Factors.OnHost.Multiply<TLane>(count, slots);
            for (int power = 0; power < layout.Powers; power += TLane.Count)
            {
                Scatter(
                    _places.AsSpan(start, count), groups > 1 ? RowsAhead : 0, ref slots[position], ref slots[0],
                    layout.Size, ref _bits[power], ref _recent.Span[power]);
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

    /// <summary>It makes no call, since the JIT would then keep the masks on the stack.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization | MethodImplOptions.NoInlining)]
    private static void Scatter(
        ReadOnlySpan<int> places, int ahead, ref double positions, ref double factors, nint size, ref double bits,
        ref double sums)
    {
        const int Line = ScatterLayout.Line;
        TLane one = TLane.Of(1), has1 = TLane.Load(ref bits);
        TLane has2 = TLane.Load(ref Unsafe.Add(ref bits, Line)), has4 = TLane.Load(ref Unsafe.Add(ref bits, 2 * Line));
        for (int row = 0; row < places.Length; row++)
        {
            TLane t = TLane.Of(Unsafe.Add(ref positions, row)), t2 = t * t;
            TLane powers = TLane.Select(has1, t, one) * TLane.Select(has2, t2, one) * TLane.Select(has4, t2 * t2, one);
            ref double sum = ref Unsafe.Add(ref sums, places[row]);
            ref double factor = ref Unsafe.Add(ref factors, row);
            if (ahead > 0)
            {
                ref double soon = ref Unsafe.Add(ref sums, Unsafe.Add(ref Unsafe.AsRef(in places[row]), ahead));
                Prefetch(ref soon);
                Prefetch(ref Unsafe.Add(ref soon, Line));
                Prefetch(ref Unsafe.Add(ref soon, 2 * Line));
            }

            // The first factor is 1. Every layout has z and z² as well, so only larger ones enter the loop.
            (TLane.Load(ref sum) + powers).Store(ref sum);
            AddLine(ref Unsafe.Add(ref sum, Line), powers, Unsafe.Add(ref factor, Stride));
            AddLine(ref Unsafe.Add(ref sum, 2 * Line), powers, Unsafe.Add(ref factor, 2 * Stride));
            for (nint line = 3 * Line; line < size; line += Line)
            {
                AddLine(ref Unsafe.Add(ref sum, line), powers, Unsafe.Add(ref factor, line * (Stride / Line)));
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void AddLine(ref double sum, TLane powers, double factor) =>
        TLane.MultiplyAdd(powers, TLane.Of(factor), TLane.Load(ref sum)).Store(ref sum);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static unsafe void Prefetch(ref double sum)
    {
        if (Sse.IsSupported)
        {
            Sse.Prefetch0(Unsafe.AsPointer(ref sum));
        }
    }

    private static double[] Bits()
    {
        var bits = new double[3 * ScatterLayout.Line];
        for (int i = 0; i < bits.Length; i++)
        {
            (int bit, int power) = Math.DivRem(i, ScatterLayout.Line);
            bits[i] = BitConverter.Int64BitsToDouble(-((power >> bit) & 1));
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
