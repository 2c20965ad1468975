using KllrGpu.Sums;
using static System.Runtime.CompilerServices.MethodImplOptions;

namespace KllrGpu.Backends.Cpu;

/// <summary>
/// The entries of a <see cref="TransferProgram"/>, which move a strip of weighted sums from the line of their cells to
/// that of a point. They go in the order of their targets, so each sum is gathered in registers and stored once.
/// </summary>
internal sealed class StripMove
{
    private const int Strip = Realizations.Strip;

    /// <summary>For each target: its place, its number of entries, and the coefficient and source of each.</summary>
    private readonly int[] _code;

    public StripMove(TransferProgram program)
    {
        (TransferShape shape, int[] table) = (program.Shape, program.Table);
        var entries = new List<int>[program.TargetSums];
        for (int source = 0; source < shape.Sources; source++)
        {
            int at = TransferShape.Source(source);
            for (int entry = table[at + 2]; entry < table[at + 3]; entry++)
            {
                (entries[table[shape.Target(entry)]] ??= []).AddRange(shape.Entry(entry), source * Strip);
            }
        }

        var code = new List<int>();
        for (int target = 0; target < entries.Length; target++)
        {
            code.AddRange([target * Strip, entries[target].Count / 2, .. entries[target]]);
        }

        _code = [.. code];
    }

    /// <summary>Adds the sources to the point's sums. Both lie as [sum, realization].</summary>
    [MethodImpl(AggressiveInlining)]
    public void Add<TLane>(Span<double> coefficients, Span<double> sources, Span<double> point)
        where TLane : struct, ILane<TLane>
    {
        for (int i = 0; i < Strip; i += 4 * TLane.Count)
        {
            AddLanes<TLane>(ref coefficients[0], ref sources[i], ref point[i]);
        }
    }

    [MethodImpl(AggressiveInlining)]
    private static TLane Lane<TLane>(ref double first, nint lane)
        where TLane : struct, ILane<TLane> => TLane.Load(ref Unsafe.Add(ref first, lane * TLane.Count));

    [MethodImpl(AggressiveOptimization | NoInlining)]
    private void AddLanes<TLane>(ref double coefficients, ref double sources, ref double point)
        where TLane : struct, ILane<TLane>
    {
        ref int code = ref MemoryMarshal.GetArrayDataReference(_code);
        for (nint at = 0, length = _code.Length; at < length;)
        {
            ref double sum = ref Unsafe.Add(ref point, Unsafe.Add(ref code, at));
            nint end = at + 2 + 2 * Unsafe.Add(ref code, at + 1);
            TLane a = TLane.Of(0), b = a, c = a, d = a;
            for (at += 2; at < end; at += 2)
            {
                TLane factor = TLane.Of(Unsafe.Add(ref coefficients, Unsafe.Add(ref code, at)));
                ref double source = ref Unsafe.Add(ref sources, Unsafe.Add(ref code, at + 1));
                TLane.AddProduct(ref a, factor, Lane<TLane>(ref source, 0));
                TLane.AddProduct(ref b, factor, Lane<TLane>(ref source, 1));
                TLane.AddProduct(ref c, factor, Lane<TLane>(ref source, 2));
                TLane.AddProduct(ref d, factor, Lane<TLane>(ref source, 3));
            }

            (a, b) = (a + Lane<TLane>(ref sum, 0), b + Lane<TLane>(ref sum, 1));
            (c, d) = (c + Lane<TLane>(ref sum, 2), d + Lane<TLane>(ref sum, 3));
            new FourLanes<TLane>(a, b, c, d).Store(ref sum);
        }
    }
}
