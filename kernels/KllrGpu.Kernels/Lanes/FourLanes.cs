using System.Runtime.CompilerServices;
using static System.Runtime.CompilerServices.MethodImplOptions;

namespace KllrGpu.Kernels;

/// <summary>Four lanes in a row, which unrolls a loop whose indexing would otherwise outweigh its arithmetic.</summary>
[method: MethodImpl(AggressiveInlining)]
internal readonly struct FourLanes<T>(T a, T b, T c, T d) : IProducts<FourLanes<T>>
    where T : struct, ILane<T>
{
    private readonly T _a = a, _b = b, _c = c, _d = d;

    public static int Count => 4 * T.Count;

    [MethodImpl(AggressiveInlining)]
    public static FourLanes<T> operator *(FourLanes<T> x, FourLanes<T> y) =>
        new(x._a * y._a, x._b * y._b, x._c * y._c, x._d * y._d);

    [MethodImpl(AggressiveInlining)]
    public static FourLanes<T> Of(double value)
    {
        T lane = T.Of(value);
        return new(lane, lane, lane, lane);
    }

    [MethodImpl(AggressiveInlining)]
    public static FourLanes<T> Load(ref double source) => new(
        T.Load(ref source), T.Load(ref Unsafe.Add(ref source, T.Count)),
        T.Load(ref Unsafe.Add(ref source, 2 * T.Count)), T.Load(ref Unsafe.Add(ref source, 3 * T.Count)));

    [MethodImpl(AggressiveInlining)]
    public static FourLanes<T> MultiplyAdd(FourLanes<T> x, FourLanes<T> y, FourLanes<T> z) => new(
        T.MultiplyAdd(x._a, y._a, z._a), T.MultiplyAdd(x._b, y._b, z._b),
        T.MultiplyAdd(x._c, y._c, z._c), T.MultiplyAdd(x._d, y._d, z._d));

    [MethodImpl(AggressiveInlining)]
    public void Store(ref double destination)
    {
        _a.Store(ref destination);
        _b.Store(ref Unsafe.Add(ref destination, T.Count));
        _c.Store(ref Unsafe.Add(ref destination, 2 * T.Count));
        _d.Store(ref Unsafe.Add(ref destination, 3 * T.Count));
    }
}
