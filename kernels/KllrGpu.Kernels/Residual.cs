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

    public T Value
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        get => _head + _tail;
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
        Residual<T> offset = Between(x, origin);
        T coarseSlope = slope.Leading(), coarseOffset = offset._head.Leading();
        Residual<T> rest = Between(_head, coarseSlope * coarseOffset);
        T fine = T.MultiplyAdd(slope - coarseSlope, coarseOffset, slope * (offset._head - coarseOffset + offset._tail));
        return new(rest._head, _tail + rest._tail - fine);
    }
}
