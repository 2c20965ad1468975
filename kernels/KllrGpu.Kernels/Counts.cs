using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;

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
    private const uint WordGamma = 0x9E3779B1;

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
        // Where there is no AVX-512, the JIT does this in halves.
        const int Width = 8;
        Vector512<ulong> states = Vector512.CreateSequence(seed + (first + 1) * Gamma, Gamma);
        int done = 0;
        for (; done <= keys.Length - Width; done += Width, states += Vector512.Create(unchecked(Width * Gamma)))
        {
            Mix(states).StoreUnsafe(ref keys[done]);
        }

        for (; done < keys.Length; done++)
        {
            keys[done] = Key(seed, first + (ulong)done);
        }
    }

    /// <summary>
    /// Turns the keys that some rows have with a seed into those that they would have with 0, by undoing each step of
    /// the hash. It takes whole vectors of eight keys.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void Unseed(ulong seed, Span<Vector512<ulong>> keys)
    {
        const ulong FirstInverse = 0x96DE1B173F119089, SecondInverse = 0x319642B2D24D8EC3;
        foreach (ref Vector512<ulong> z in keys)
        {
            Vector512<ulong> state = (z ^ (z >> 31) ^ (z >> 62)) * SecondInverse;
            state = (state ^ (state >> 27) ^ (state >> 54)) * FirstInverse;
            z = Mix((state ^ (state >> 30) ^ (state >> 60)) - Vector512.Create(seed));
        }
    }

    /// <summary>The count of a key in one realization.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static int Of(Draw draw, ulong key, int realization) =>
        (int)Of(draw, key, Streams(new Word((uint)realization))).Value;

    /// <summary>The counts of a key in several realizations, given as their <see cref="Streams"/>.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static T Of<T>(Draw draw, ulong key, T streams)
        where T : struct, IWords<T>
    {
        uint low = (uint)key, high = (uint)(key >> 32);
        if (draw == Draw.Poisson)
        {
            return Uniform(low, high, streams).ToPoisson();
        }

        T chosen = (Uniform(low | 1, high, streams) >> 31) ^ T.Of(low & 1);
        return chosen + chosen;
    }

    /// <summary>The part of the hash of some realizations that is the same for every key.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static T Streams<T>(T realizations)
        where T : struct, IWords<T> => realizations * T.Of(WordGamma);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector512<ulong> Mix(Vector512<ulong> states)
    {
        Vector512<ulong> z = (states ^ (states >> 30)) * FirstMix;
        z = (z ^ (z >> 27)) * SecondMix;
        return z ^ (z >> 31);
    }

    /// <summary>Three rounds of multiply and xor-shift. 32-bit words fill a vector twice as well as 64.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static T Uniform<T>(uint low, uint high, T streams)
        where T : struct, IWords<T>
    {
        T x = streams + T.Of(low * WordGamma);
        x = ((x ^ (x >> 16)) + T.Of(high)) * T.Of(0x21F0AAAD);
        return (x ^ (x >> 15)) * T.Of(0x735A2D97);
    }
}
