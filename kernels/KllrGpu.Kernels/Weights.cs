using System.Runtime.CompilerServices;

namespace KllrGpu.Kernels;

/// <summary>What decides the weight of a row within a frame.</summary>
internal enum Window
{
    Gaussian,
    TopHat,

    /// <summary>A cell of a summary: each of its rows has weight 1.</summary>
    Cell,
}

/// <summary>The kernels.</summary>
internal static class Weights
{
    /// <summary>
    /// The distance, in widths, from which a Gaussian is 0. It is 1e-147 there, so its square is still a normal
    /// double, and beside a row within 6 widths it is far below rounding.
    /// </summary>
    public const double GaussianReach = 26;

    /// <summary>exp(−d²/2), for a distance d in widths.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static T Gaussian<T>(T distance)
        where T : struct, ILane<T> =>
        T.WhereLess(distance.Abs(), T.Of(GaussianReach), Exp(T.Of(-0.5) * distance * distance));

    /// <summary>1 where |s − μ| &lt; l/2, strictly, and 0 elsewhere.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static T TopHat<T>(T offset, double width)
        where T : struct, ILane<T> => T.WhereLess(offset.Abs(), T.Of(0.5 * width), T.Of(1.0));

    /// <summary>The kernel for one row that lies <paramref name="offset"/> from the grid point.</summary>
    public static double At(Window window, double offset, double width) =>
        window == Window.Gaussian
            ? Gaussian(new Scalar(offset / width)).Value
            : TopHat(new Scalar(offset), width).Value;

    /// <summary>
    /// eˣ for −700 ≤ x ≤ 0, as 2ⁿ·eʳ with |r| ≤ ½ln 2 and a Taylor series for eʳ. ILGPU's own exponential is a
    /// CORDIC loop on CUDA, about a hundred times slower.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static T Exp<T>(T x)
        where T : struct, ILane<T>
    {
        // Adding 1.5·2⁵² rounds to an integer and leaves it in the low bits, here with the exponent's bias.
        const double Rounder = 6755399441055744.0 + 1023;
        const double Ln2High = 0.693147180369123816490;
        const double Ln2Low = 1.90821492927058770002e-10;
        T biased = T.MultiplyAdd(x, T.Of(1.4426950408889634), T.Of(Rounder));
        T n = biased - T.Of(Rounder);
        T r = T.MultiplyAdd(n, T.Of(-Ln2Low), T.MultiplyAdd(n, T.Of(-Ln2High), x));

        // Even and odd powers apart, which halves the chain of dependent operations.
        T r2 = r * r;
        T even = T.MultiplyAdd(r2, T.Of(1.0 / 479001600), T.Of(1.0 / 3628800));
        T odd = T.MultiplyAdd(r2, T.Of(1.0 / 6227020800), T.Of(1.0 / 39916800));
        even = T.MultiplyAdd(r2, even, T.Of(1.0 / 40320));
        odd = T.MultiplyAdd(r2, odd, T.Of(1.0 / 362880));
        even = T.MultiplyAdd(r2, even, T.Of(1.0 / 720));
        odd = T.MultiplyAdd(r2, odd, T.Of(1.0 / 5040));
        even = T.MultiplyAdd(r2, even, T.Of(1.0 / 24));
        odd = T.MultiplyAdd(r2, odd, T.Of(1.0 / 120));
        even = T.MultiplyAdd(r2, even, T.Of(1.0 / 2));
        odd = T.MultiplyAdd(r2, odd, T.Of(1.0 / 6));
        T series = T.MultiplyAdd(r2, T.MultiplyAdd(r, odd, even), r) + T.Of(1.0);
        return series * biased.ShiftIntoExponent();
    }
}
