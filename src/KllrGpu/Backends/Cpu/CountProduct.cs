using KllrGpu.Sums;

namespace KllrGpu.Backends.Cpu;

/// <summary>
/// The bootstrap as a matrix product: sums × realizations += (sums × rows) · (rows × realizations), a tile of rows at
/// a time. One thread owns an instance.
/// </summary>
internal sealed class CountProduct<TLane, TWords>
    where TLane : struct, ILane<TLane>
    where TWords : struct, IWords<TWords>
{
    /// <summary>The most rows of a tile. Their counts for one strip take 32 KiB, about a first cache.</summary>
    public const int TileRows = 128;

    private const int Strip = Realizations.Strip;

    private readonly Aligned _counts = new(TileRows * Strip);
    private readonly StripProduct<TLane> _product = new();

    /// <summary>Adds one tile's product.</summary>
    /// <param name="draw">The kind of counts.</param>
    /// <param name="keys">The key of each row.</param>
    /// <param name="realizations">The realizations, from a multiple of a strip.</param>
    /// <param name="terms">Holds each sum's terms, one per row, from its entry in <paramref name="lines"/>.</param>
    /// <param name="sums">Holds each sum's realizations, from its entry in <paramref name="lines"/>.</param>
    /// <param name="lines">One entry per sum.</param>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Add(
        Draw draw, ReadOnlySpan<ulong> keys, Realizations realizations, ReadOnlySpan<double> terms, Span<double> sums,
        ReadOnlySpan<ProductLine> lines)
    {
        ref double counts = ref _counts.Span[0];
        for (int strip = 0; strip < realizations.Stride; strip += Strip)
        {
            DrawCounts(draw, keys, realizations.First + strip, ref counts);
            _product.Add(_counts.Span[..(keys.Length * Strip)], terms, sums[strip..], lines);
        }
    }

    /// <summary>Compiles the loops apart for each kind.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization | MethodImplOptions.NoInlining)]
    private static void DrawCounts(Draw draw, ReadOnlySpan<ulong> keys, int first, ref double counts)
    {
        if (draw == Draw.Poisson)
        {
            DrawEach(Draw.Poisson, keys, first, ref counts);
        }
        else
        {
            DrawEach(Draw.Paired, keys, first, ref counts);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void DrawEach(Draw draw, ReadOnlySpan<ulong> keys, int first, ref double counts)
    {
        for (int i = 0; i < Strip; i += 2 * TWords.Count)
        {
            TWords lower = Counts.Streams(TWords.Indices + TWords.Of((uint)(first + i)));
            TWords upper = Counts.Streams(TWords.Indices + TWords.Of((uint)(first + i + TWords.Count)));
            ref double next = ref Unsafe.Add(ref counts, i);
            foreach (ulong key in keys)
            {
                TWords lowerCounts = Counts.Of(draw, key, lower), upperCounts = Counts.Of(draw, key, upper);
                lowerCounts.StoreDoubles(ref next);
                upperCounts.StoreDoubles(ref Unsafe.Add(ref next, TWords.Count));
                next = ref Unsafe.Add(ref next, Strip);
            }
        }
    }
}
