using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using System.Runtime.Intrinsics.X86;

namespace KllrGpu.Kernels;

/// <summary>A Poisson(1) count is the number of thresholds that a random word reaches.</summary>
internal static class PoissonCount
{
    // 2³² times the chance of at most 0, 1, 2...
    private const uint T0 = 1580030169, T1 = 3160060337, T2 = 3950075422, T3 = 4213413783, T4 = 4279248374;
    private const uint T5 = 4292415292, T6 = 4294609778, T7 = 4294923276, T8 = 4294962463, T9 = 4294966817;
    private const uint T10 = 4294967253, T11 = 4294967292;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static T ByComparing<T>(T word)
        where T : struct, IWords<T>
    {
        T count = T.Of(0).CountAtLeast(word, T0).CountAtLeast(word, T1).CountAtLeast(word, T2).CountAtLeast(word, T3)
            .CountAtLeast(word, T4);
        if (word.AnyAtLeast(T5))
        {
            count = count.CountAtLeast(word, T5).CountAtLeast(word, T6).CountAtLeast(word, T7).CountAtLeast(word, T8)
                .CountAtLeast(word, T9).CountAtLeast(word, T10).CountAtLeast(word, T11);
        }

        return count;
    }

    /// <summary>
    /// The same with AVX-512. No two thresholds have as many leading ones as each other, so those of a word leave only
    /// one threshold in doubt.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector512<uint> ByLeadingOnes(Vector512<uint> word)
    {
        Vector512<uint> ones = Avx512CD.LeadingZeroCount(~word | Vector512<uint>.One);
        Vector512<uint> surely = Avx512F.PermuteVar16x32x2(
            Vector512.Create(0u, 1, 2, 2, 3, 3, 4, 4, 4, 5, 5, 6, 6, 6, 7, 7), ones,
            Vector512.Create(7u, 8, 8, 8, 9, 9, 9, 9, 10, 10, 10, 11, 11, 11, 11, 11));
        Vector512<uint> doubtful = Avx512F.PermuteVar16x32(
            Vector512.Create(T0, T1, T2, T3, T4, T5, T6, T7, T8, T9, T10, T11, 0, 0, 0, 0), surely);
        return Vector512.ConditionalSelect(
            Vector512.GreaterThanOrEqual(word, doubtful), surely + Vector512<uint>.One, surely);
    }
}
