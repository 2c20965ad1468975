using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using System.Runtime.Intrinsics.X86;
using static System.Runtime.CompilerServices.MethodImplOptions;

namespace KllrGpu.Kernels;

internal readonly struct Lane256(Vector256<double> value) : ILane<Lane256>
{
    private readonly Vector256<double> _value = value;

    public static int Count => 4;

    [MethodImpl(AggressiveInlining)]
    public static Lane256 operator +(Lane256 left, Lane256 right) => new(left._value + right._value);

    [MethodImpl(AggressiveInlining)]
    public static Lane256 operator -(Lane256 left, Lane256 right) => new(left._value - right._value);

    [MethodImpl(AggressiveInlining)]
    public static Lane256 operator *(Lane256 left, Lane256 right) => new(left._value * right._value);

    [MethodImpl(AggressiveInlining)]
    public static Lane256 operator /(Lane256 left, Lane256 right) => new(left._value / right._value);

    [MethodImpl(AggressiveInlining)]
    public static Lane256 Of(double value) => new(Vector256.Create(value));

    [MethodImpl(AggressiveInlining)]
    public static Lane256 Load(ref double source) => new(Vector256.LoadUnsafe(ref source));

    [MethodImpl(AggressiveInlining)]
    public static Lane256 MultiplyAdd(Lane256 a, Lane256 b, Lane256 c) =>
        new(Vector256.MultiplyAddEstimate(a._value, b._value, c._value));

    [MethodImpl(AggressiveInlining)]
    public static void AddProduct(ref Lane256 sum, Lane256 a, Lane256 b) =>
        Unsafe.AsRef(in sum._value) = Vector256.MultiplyAddEstimate(a._value, b._value, sum._value);

    [MethodImpl(AggressiveInlining)]
    public static Lane256 Max(Lane256 left, Lane256 right) => new(Vector256.MaxNative(left._value, right._value));

    [MethodImpl(AggressiveInlining)]
    public static Lane256 WhereLess(Lane256 left, Lane256 right, Lane256 value) =>
        new(Vector256.LessThan(left._value, right._value) & value._value);

    [MethodImpl(AggressiveInlining)]
    public Lane256 Abs() => new(Vector256.Abs(_value));

    [MethodImpl(AggressiveInlining)]
    public Lane256 Floor() => new(Vector256.Floor(_value));

    [MethodImpl(AggressiveInlining)]
    public Lane256 Leading() => new((_value.AsInt64() & Vector256.Create(-1L << 27)).AsDouble());

    [MethodImpl(AggressiveInlining)]
    public Lane256 ShiftIntoExponent() => new((_value.AsInt64() << 52).AsDouble());

    [MethodImpl(AggressiveInlining)]
    public void Store(ref double destination) => _value.StoreUnsafe(ref destination);
}

internal readonly struct Words256(Vector256<uint> value) : IWords<Words256>
{
    private readonly Vector256<uint> _value = value;

    public static int Count => 8;

    public static Words256 Indices => new(Vector256<uint>.Indices);

    [MethodImpl(AggressiveInlining)]
    public static Words256 operator +(Words256 left, Words256 right) => new(left._value + right._value);

    [MethodImpl(AggressiveInlining)]
    public static Words256 operator *(Words256 left, Words256 right) => new(left._value * right._value);

    [MethodImpl(AggressiveInlining)]
    public static Words256 operator ^(Words256 left, Words256 right) => new(left._value ^ right._value);

    [MethodImpl(AggressiveInlining)]
    public static Words256 operator >>(Words256 value, int bits) => new(value._value >> bits);

    [MethodImpl(AggressiveInlining)]
    public static Words256 Of(uint value) => new(Vector256.Create(value));

    [MethodImpl(AggressiveInlining)]
    public Words256 CountAtLeast(Words256 word, uint threshold) => new(_value - word.AtLeast(threshold));

    [MethodImpl(AggressiveInlining)]
    public bool AnyAtLeast(uint threshold) => AtLeast(threshold).ExtractMostSignificantBits() != 0;

    [MethodImpl(AggressiveInlining)]
    public Words256 ToPoisson() => PoissonCount.ByComparing(this);

    [MethodImpl(AggressiveInlining)]
    public void StoreDoubles(ref double destination)
    {
        if (Avx.IsSupported)
        {
            Avx.ConvertToVector256Double(_value.AsInt32().GetLower()).StoreUnsafe(ref destination);
            Avx.ConvertToVector256Double(_value.AsInt32().GetUpper()).StoreUnsafe(ref destination, 4);
            return;
        }

        Vector256<float> exact = Vector256.ConvertToSingle(_value.AsInt32());
        Vector256.WidenLower(exact).StoreUnsafe(ref destination);
        Vector256.WidenUpper(exact).StoreUnsafe(ref destination, 4);
    }

    /// <summary>Before AVX-512, only signed words compare in one instruction. The threshold must be above 0.</summary>
    [MethodImpl(AggressiveInlining)]
    private Vector256<uint> AtLeast(uint threshold) => Vector256.GreaterThan(
        _value.AsInt32() ^ Vector256.Create(int.MinValue), Vector256.Create((int)(threshold - 1) ^ int.MinValue))
        .AsUInt32();
}
