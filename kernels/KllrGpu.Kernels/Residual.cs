using System.Runtime.CompilerServices;

namespace KllrGpu.Kernels;

/// <summary>
/// y − level − Σ slope·(x − origin), carried in two doubles. In one, a scatter of 1e-7 about a line of order 1 would
/// keep only eight digits. Every large product is exact, so it does not matter whether a compiler fuses it.
/// </summary>
internal readonly struct Residual<T>
    where T : struct, ILane<T>
{
    private readonly T _head;
    private readonly T _tail;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private Residual(T head, T tail)
    {
        _head = head;
        _tail = tail;
    }

    /// <summary>The difference and its rounding error, by Knuth's two-sum.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Residual<T> Between(T value, T level)
    {
        T difference = value - level, taken = value - difference;
        return new(difference, value - (difference + taken) + (taken - level));
    }

    /// <summary>This, less slope·(x − origin).</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Residual<T> Less(T slope, T x, T origin)
    {
        Residual<T> rise = Rise(slope, x, origin), rest = Between(_head, rise._head);
        return new(rest._head, _tail + rest._tail - rise._tail);
    }

    /// <summary>
    /// The same for the last regressor, as one double. What is left is small, and so is its rounding.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public T Finish(T slope, T x, T origin)
    {
        Residual<T> rise = Rise(slope, x, origin);
        return _head - rise._head + (_tail - rise._tail);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Residual<T> Rise(T slope, T x, T origin)
    {
        Residual<T> offset = Between(x, origin);
        T coarseSlope = slope.Leading(), coarseOffset = offset._head.Leading();
        T fine = T.MultiplyAdd(slope - coarseSlope, coarseOffset, slope * (offset._head - coarseOffset + offset._tail));
        return new(coarseSlope * coarseOffset, fine);
    }
}
