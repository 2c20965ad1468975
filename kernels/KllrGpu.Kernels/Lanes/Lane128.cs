using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using static System.Runtime.CompilerServices.MethodImplOptions;

namespace KllrGpu.Kernels;

internal readonly struct Lane128(Vector128<double> value) : ILane<Lane128>
{
    private readonly Vector128<double> _value = value;

    public static int Count => 2;

    [MethodImpl(AggressiveInlining)]
    public static Lane128 operator +(Lane128 left, Lane128 right) => new(left._value + right._value);

    [MethodImpl(AggressiveInlining)]
    public static Lane128 operator -(Lane128 left, Lane128 right) => new(left._value - right._value);

    [MethodImpl(AggressiveInlining)]
    public static Lane128 operator *(Lane128 left, Lane128 right) => new(left._value * right._value);

    [MethodImpl(AggressiveInlining)]
    public static Lane128 operator /(Lane128 left, Lane128 right) => new(left._value / right._value);

    [MethodImpl(AggressiveInlining)]
    public static Lane128 Of(double value) => new(Vector128.Create(value));

    [MethodImpl(AggressiveInlining)]
    public static Lane128 Load(ref double source) => new(Vector128.LoadUnsafe(ref source));

    [MethodImpl(AggressiveInlining)]
    public static Lane128 MultiplyAdd(Lane128 a, Lane128 b, Lane128 c) =>
        new(Vector128.MultiplyAddEstimate(a._value, b._value, c._value));

    [MethodImpl(AggressiveInlining)]
    public static void AddProduct(ref Lane128 sum, Lane128 a, Lane128 b) =>
        Unsafe.AsRef(in sum._value) = Vector128.MultiplyAddEstimate(a._value, b._value, sum._value);

    [MethodImpl(AggressiveInlining)]
    public static Lane128 Max(Lane128 left, Lane128 right) => new(Vector128.MaxNative(left._value, right._value));

    [MethodImpl(AggressiveInlining)]
    public static Lane128 WhereLess(Lane128 left, Lane128 right, Lane128 value) =>
        new(Vector128.LessThan(left._value, right._value) & value._value);

    [MethodImpl(AggressiveInlining)]
    public Lane128 Abs() => new(Vector128.Abs(_value));

    [MethodImpl(AggressiveInlining)]
    public Lane128 Floor() => new(Vector128.Floor(_value));

    [MethodImpl(AggressiveInlining)]
    public Lane128 Leading() => new((_value.AsInt64() & Vector128.Create(-1L << 27)).AsDouble());

    [MethodImpl(AggressiveInlining)]
    public Lane128 ShiftIntoExponent() => new((_value.AsInt64() << 52).AsDouble());

    [MethodImpl(AggressiveInlining)]
    public void Store(ref double destination) => _value.StoreUnsafe(ref destination);
}

internal readonly struct Words128(Vector128<uint> value) : IWords<Words128>
{
    private readonly Vector128<uint> _value = value;

    public static int Count => 4;

    public static Words128 Indices => new(Vector128<uint>.Indices);

    [MethodImpl(AggressiveInlining)]
    public static Words128 operator +(Words128 left, Words128 right) => new(left._value + right._value);

    [MethodImpl(AggressiveInlining)]
    public static Words128 operator *(Words128 left, Words128 right) => new(left._value * right._value);

    [MethodImpl(AggressiveInlining)]
    public static Words128 operator ^(Words128 left, Words128 right) => new(left._value ^ right._value);

    [MethodImpl(AggressiveInlining)]
    public static Words128 operator >>(Words128 value, int bits) => new(value._value >> bits);

    [MethodImpl(AggressiveInlining)]
    public static Words128 Of(uint value) => new(Vector128.Create(value));

    [MethodImpl(AggressiveInlining)]
    public Words128 CountAtLeast(Words128 word, uint threshold) => new(_value - word.AtLeast(threshold));

    [MethodImpl(AggressiveInlining)]
    public bool AnyAtLeast(uint threshold) => AtLeast(threshold).ExtractMostSignificantBits() != 0;

    [MethodImpl(AggressiveInlining)]
    public Words128 ToPoisson() => PoissonCount.ByComparing(this);

    [MethodImpl(AggressiveInlining)]
    public void StoreDoubles(ref double destination)
    {
        Vector128<float> exact = Vector128.ConvertToSingle(_value.AsInt32());
        Vector128.WidenLower(exact).StoreUnsafe(ref destination);
        Vector128.WidenUpper(exact).StoreUnsafe(ref destination, 2);
    }

    /// <summary>Before AVX-512, only signed words compare in one instruction. The threshold must be above 0.</summary>
    [MethodImpl(AggressiveInlining)]
    private Vector128<uint> AtLeast(uint threshold) => Vector128.GreaterThan(
        _value.AsInt32() ^ Vector128.Create(int.MinValue), Vector128.Create((int)(threshold - 1) ^ int.MinValue))
        .AsUInt32();
}
