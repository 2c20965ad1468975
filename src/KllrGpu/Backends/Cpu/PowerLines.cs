using System.Runtime.CompilerServices;
using KllrGpu.Kernels;
using KllrGpu.Rows;
using KllrGpu.Summaries;
using static System.Runtime.CompilerServices.MethodImplOptions;

namespace KllrGpu.Backends.Cpu;

/// <summary>
/// The inner loop of a summary, for a tile of rows: each row adds t⁰ to t⁷, times each of its factors, to the lines of
/// its group. A lane of eight takes a whole line. A narrower one takes a part of each half.
/// </summary>
internal sealed class PowerLines<TLane>
    where TLane : struct, ILane<TLane>
{
    public const int TileRows = 256;

    /// <summary>Groups outgrow the first cache, so each row's sums are fetched this many rows early.</summary>
    public const int RowsAhead = 24;

    private const int Line = ScatterLayout.Line;
    private const int HalfLine = Line / 2;

    /// <summary>Not a power of two, so that the slots of one row fall in different cache sets.</summary>
    private const int Stride = TileRows + 8;

    /// <summary>The tile starts with t, t² and t⁴, and then has the slots of the factors.</summary>
    private const int Squares = 3;

    /// <summary>
    /// For each of the three bits of a power: −1 for the powers that have it, and 1 for the others. Since |t| ≤ ½, the
    /// greater of this and t, t² or t⁴ is that bit's factor of each power.
    /// </summary>
    private readonly double[] _floors =
    [
        1, -1, 1, -1, 1, -1, 1, -1,
        1, 1, -1, -1, 1, 1, -1, -1,
        1, 1, 1, 1, -1, -1, -1, -1,
    ];

    private readonly Aligned _tile;
    private readonly int _position;
    private readonly int _size;
    private readonly bool _grouped;

    public PowerLines(ScatterLayout layout, bool grouped)
    {
        TermShape shape = layout.Factors.Shape;
        (_position, _size, _grouped) = (shape.Slot(new Variables(shape.Model).Offset(0)), layout.Size, grouped);
        _tile = new Aligned((Squares + shape.Slots) * Stride);
        _tile.Span.Fill(1);
    }

    /// <summary>Where the tile's factors are to be put. They start as 1, which is the kernel in a cell.</summary>
    public Strided<HostBuffer<double>> Slots => _tile.View(Squares * Stride, Stride);

    private static int Upper
    {
        [MethodImpl(AggressiveInlining)]
        get => TLane.Count == Line ? 0 : HalfLine;
    }

    /// <summary>Adds the tile, which holds some rows of a block, to the sums at each row's place.</summary>
    [MethodImpl(AggressiveOptimization)]
    public void Add(RowBatch block, int start, int count, ReadOnlySpan<int> places, Span<double> sums)
    {
        places = places.Slice(start, count + RowsAhead);
        ref double tile = ref _tile.Span[0];
        Square(ref Slots[_position], count, ref tile);
        for (int first = 0; first < count; first += RowBatch.FetchRows)
        {
            block.FetchAhead(start + first);
            for (int power = 0; power < HalfLine; power += TLane.Count)
            {
                Add(
                    ref Unsafe.AsRef(in places[first]), Math.Min(RowBatch.FetchRows, count - first),
                    ref Unsafe.Add(ref tile, first), ref _floors[power], ref sums[power]);
            }
        }
    }

    [MethodImpl(AggressiveInlining)]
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
    [MethodImpl(AggressiveOptimization | NoInlining)]
    private void Add(ref int places, int count, ref double tile, ref double floors, ref double sums)
    {
        if (_size > 3 * Line)
        {
            AddRows(ref places, count, ref tile, ref floors, ref sums, _size, _grouped);
        }
        else if (_grouped)
        {
            AddRows(ref places, count, ref tile, ref floors, ref sums, 3 * Line, true);
        }
        else
        {
            AddRows(ref places, count, ref tile, ref floors, ref sums, 3 * Line, false);
        }
    }

    [MethodImpl(AggressiveInlining)]
    private static void AddRows(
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

    [MethodImpl(AggressiveInlining)]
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
}
