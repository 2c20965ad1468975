using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using KllrGpu.Kernels;
using KllrGpu.Rows;
using KllrGpu.Summaries;
using KllrGpu.Sums;
using static System.Runtime.CompilerServices.MethodImplOptions;

namespace KllrGpu.Backends.Cpu;

/// <summary>
/// The scatter of one regressor and one response alone, whose factors are 1, z and z². It is the commonest job, and so
/// light that separate loops for its factors would take a tenth of its time.
/// </summary>
internal sealed class PlainScatter<TLane>(Frames pivot, bool grouped) : IRowScatter
    where TLane : struct, ILane<TLane>
{
    private const int Tile = 256;

    /// <summary>The rows of one turn of the loop. Any beyond the last go to the sums of no cell.</summary>
    private const int Step = 4;

    /// <summary>Groups outgrow the first cache, so each row's sums are fetched this many rows early.</summary>
    private const int RowsAhead = 24;

    /// <summary>The t of some rows, and then their z.</summary>
    private readonly Aligned _tile = new(2 * Tile);

    public static bool Suits(ScatterLayout layout) =>
        layout.Factors.Shape is { Sums: 3, Model: { Regressors: 1, Responses: 1, Errors: 0, Weights: 0 } };

    [MethodImpl(AggressiveOptimization)]
    public void Add(RowBatch rows, ReadOnlySpan<int> places, Span<double> sums)
    {
        ref int place = ref MemoryMarshal.GetReference(places[..(rows.Count + Step + RowsAhead)]);
        ref double x = ref MemoryMarshal.GetReference(rows[0]), y = ref MemoryMarshal.GetReference(rows[1]);
        for (int start = 0; start < rows.Count; start += Tile)
        {
            int count = Math.Min(Tile, rows.Count - start);
            Centre(ref Unsafe.Add(ref x, start), ref Unsafe.Add(ref y, start), count);
            for (int power = 0; power < Powers<TLane>.HalfLine; power += TLane.Count)
            {
                Scatter(
                    ref Unsafe.Add(ref place, start), count, power, ref sums[power], rows.Ahead(0, start),
                    rows.Ahead(1, start));
            }
        }
    }

    [MethodImpl(AggressiveInlining)]
    private void Centre(ref double x, ref double y, nint count)
    {
        (double[] frame, Model model) = (pivot.Values, new Model(1, 1, 0, 0, 1));
        TLane perWidth = TLane.Of(1 / frame[Frame.Width]), origin = TLane.Of(frame[Frame.Origin(0)]);
        TLane level = TLane.Of(frame[model.Level(0)]), slope = TLane.Of(frame[model.Slope(0, 0)]);
        ref double tile = ref _tile.Span[0];
        for (nint row = 0; row < count; row += TLane.Count)
        {
            TLane scale = TLane.Load(ref Unsafe.Add(ref x, row));
            Variables.Position(scale, perWidth).Store(ref Unsafe.Add(ref tile, row));
            Residual<TLane>.Between(TLane.Load(ref Unsafe.Add(ref y, row)), level).Finish(slope, scale, origin)
                .Store(ref Unsafe.Add(ref tile, row + Tile));
        }
    }

    /// <summary>Each step asks for one line of a later block, of x and of y in turn.</summary>
    [MethodImpl(AggressiveOptimization | NoInlining)]
    private void Scatter(ref int places, nint count, int power, ref double sums, nint next, nint other)
    {
        var raiser = new Raiser<TLane>(power);
        ref double tile = ref _tile.Span[0];
        bool fetch = grouped;
        for (nint row = 0; row < count; row += Step, (next, other) = (other, next))
        {
            Prefetch.Later(next, row);
            if (fetch)
            {
                Fetch(in Unsafe.Add(ref sums, Unsafe.Add(ref places, row + RowsAhead)));
                Fetch(in Unsafe.Add(ref sums, Unsafe.Add(ref places, row + (RowsAhead + 1))));
                Fetch(in Unsafe.Add(ref sums, Unsafe.Add(ref places, row + (RowsAhead + 2))));
                Fetch(in Unsafe.Add(ref sums, Unsafe.Add(ref places, row + (RowsAhead + 3))));
            }

            AddRow(raiser, ref tile, row, ref Unsafe.Add(ref sums, Unsafe.Add(ref places, row)));
            AddRow(raiser, ref tile, row + 1, ref Unsafe.Add(ref sums, Unsafe.Add(ref places, row + 1)));
            AddRow(raiser, ref tile, row + 2, ref Unsafe.Add(ref sums, Unsafe.Add(ref places, row + 2)));
            AddRow(raiser, ref tile, row + 3, ref Unsafe.Add(ref sums, Unsafe.Add(ref places, row + 3)));
        }
    }

    [MethodImpl(AggressiveInlining)]
    private static void Fetch(in double sums)
    {
        nint address = Prefetch.AddressOf(in sums);
        Prefetch.Soon(address, 0);
        Prefetch.Soon(address, ScatterLayout.Line);
        Prefetch.Soon(address, 2 * ScatterLayout.Line);
    }

    [MethodImpl(AggressiveInlining)]
    private static void AddRow(Raiser<TLane> raiser, ref double tile, nint row, ref double sums)
    {
        TLane z = TLane.Of(Unsafe.Add(ref tile, row + Tile));
        Powers<TLane> powers = raiser.Of(TLane.Of(Unsafe.Add(ref tile, row))), timesZ = powers.Times(z);
        powers.AddTo(ref sums, 0);
        timesZ.AddTo(ref sums, 1);
        timesZ.AddTo(ref sums, 2, z);
    }
}
