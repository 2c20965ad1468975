using System.Numerics;
using System.Runtime.CompilerServices;

namespace KllrGpu.Kernels;

/// <summary>How often a realization counts a row or a group.</summary>
internal enum Draw
{
    /// <summary>A Poisson(1) count.</summary>
    Poisson,

    /// <summary>2 or 0, the opposite of the partner whose key differs in the lowest bit.</summary>
    Paired,
}

/// <summary>
/// The bootstrap's counts. Each is a pure function of a key and a realization, so nothing is stored, and threads,
/// chunks and devices cannot change it.
/// </summary>
internal static class Counts
{
    private const ulong Gamma = 0x9E3779B97F4A7C15;
    private const ulong FirstMix = 0xBF58476D1CE4E5B9;
    private const ulong SecondMix = 0x94D049BB133111EB;

    /// <summary>The SplitMix64 output at position <paramref name="identity"/> of the stream of a seed.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static ulong Key(ulong seed, ulong identity)
    {
        ulong z = seed + (identity + 1) * Gamma;
        z = (z ^ (z >> 30)) * FirstMix;
        z = (z ^ (z >> 27)) * SecondMix;
        return z ^ (z >> 31);
    }

    /// <summary>The same for consecutive identities. Vectors and numbers share no public interface.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void Keys(ulong seed, ulong first, Span<ulong> keys)
    {
        int done = 0, width = Vector<ulong>.Count;
        Vector<ulong> states = Vector.CreateSequence(seed + (first + 1) * Gamma, Gamma);
        for (; done <= keys.Length - width; done += width, states += new Vector<ulong>((ulong)width * Gamma))
        {
            Vector<ulong> z = (states ^ (states >> 30)) * FirstMix;
            z = (z ^ (z >> 27)) * SecondMix;
            (z ^ (z >> 31)).StoreUnsafe(ref keys[done]);
        }

        for (; done < keys.Length; done++)
        {
            keys[done] = Key(seed, first + (ulong)done);
        }
    }

    /// <summary>The counts of a key in several realizations.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static T Of<T>(Draw draw, ulong key, T realizations)
        where T : struct, IWords<T>
    {
        uint low = (uint)key, high = (uint)(key >> 32);
        if (draw == Draw.Poisson)
        {
            return Poisson(Uniform(low, high, realizations));
        }

        T chosen = (Uniform(low | 1, high, realizations) >> 31) ^ T.Of(low & 1);
        return chosen + chosen;
    }

    /// <summary>The count of a key in one realization.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static int Of(Draw draw, ulong key, int realization) =>
        (int)Of(draw, key, new Word((uint)realization)).Value;

    /// <summary>Three rounds of multiply and xor-shift. 32-bit words fill a vector twice as well as 64.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static T Uniform<T>(uint low, uint high, T realizations)
        where T : struct, IWords<T>
    {
        T x = (realizations + T.Of(low)) * T.Of(0x9E3779B1);
        x = ((x ^ (x >> 16)) + T.Of(high)) * T.Of(0x21F0AAAD);
        return (x ^ (x >> 15)) * T.Of(0x735A2D97);
    }

    /// <summary>Inverts the distribution: the thresholds are 2³² times the chance of at most 0, 1, 2...</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static T Poisson<T>(T uniform)
        where T : struct, IWords<T>
    {
        T count = T.Of(0).CountAtLeast(uniform, 1580030169).CountAtLeast(uniform, 3160060337)
            .CountAtLeast(uniform, 3950075422).CountAtLeast(uniform, 4213413783).CountAtLeast(uniform, 4279248374);
        if (uniform.AnyAtLeast(4292415292))
        {
            count = count.CountAtLeast(uniform, 4292415292).CountAtLeast(uniform, 4294609778)
                .CountAtLeast(uniform, 4294923276).CountAtLeast(uniform, 4294962463).CountAtLeast(uniform, 4294966817)
                .CountAtLeast(uniform, 4294967253).CountAtLeast(uniform, 4294967292);
        }

        return count;
    }
}
