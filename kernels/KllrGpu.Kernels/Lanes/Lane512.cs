using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using System.Runtime.Intrinsics.X86;
using static System.Runtime.CompilerServices.MethodImplOptions;

namespace KllrGpu.Kernels;

internal readonly struct Lane512(Vector512<double> value) : ILane<Lane512>
{
    private readonly Vector512<double> _value = value;

    public static int Count => 8;

    public Vector512<double> Value
    {
        [MethodImpl(AggressiveInlining)]
        get => _value;
    }

    [MethodImpl(AggressiveInlining)]
    public static Lane512 operator +(Lane512 left, Lane512 right) => new(left._value + right._value);

    [MethodImpl(AggressiveInlining)]
    public static Lane512 operator -(Lane512 left, Lane512 right) => new(left._value - right._value);

    [MethodImpl(AggressiveInlining)]
    public static Lane512 operator *(Lane512 left, Lane512 right) => new(left._value * right._value);

    [MethodImpl(AggressiveInlining)]
    public static Lane512 operator /(Lane512 left, Lane512 right) => new(left._value / right._value);

    [MethodImpl(AggressiveInlining)]
    public static Lane512 Of(double value) => new(Vector512.Create(value));

    [MethodImpl(AggressiveInlining)]
    public static Lane512 Load(ref double source) => new(Vector512.LoadUnsafe(ref source));

    [MethodImpl(AggressiveInlining)]
    public static Lane512 MultiplyAdd(Lane512 a, Lane512 b, Lane512 c) =>
        new(Vector512.MultiplyAddEstimate(a._value, b._value, c._value));

    [MethodImpl(AggressiveInlining)]
    public static void AddProduct(ref Lane512 sum, Lane512 a, Lane512 b) =>
        Unsafe.AsRef(in sum._value) = Vector512.MultiplyAddEstimate(a._value, b._value, sum._value);

    [MethodImpl(AggressiveInlining)]
    public static Lane512 Max(Lane512 left, Lane512 right) => new(Vector512.MaxNative(left._value, right._value));

    [MethodImpl(AggressiveInlining)]
    public static Lane512 WhereLess(Lane512 left, Lane512 right, Lane512 value) =>
        new(Vector512.LessThan(left._value, right._value) & value._value);

    [MethodImpl(AggressiveInlining)]
    public Lane512 Abs() => new(Vector512.Abs(_value));

    [MethodImpl(AggressiveInlining)]
    public Lane512 Floor() => new(Vector512.Floor(_value));

    [MethodImpl(AggressiveInlining)]
    public Lane512 Leading() => new((_value.AsInt64() & Vector512.Create(-1L << 27)).AsDouble());

    [MethodImpl(AggressiveInlining)]
    public Lane512 ShiftIntoExponent() => new((_value.AsInt64() << 52).AsDouble());

    [MethodImpl(AggressiveInlining)]
    public void Store(ref double destination) => _value.StoreUnsafe(ref destination);
}

internal readonly struct Words512(Vector512<uint> value) : IWords<Words512>
{
    private readonly Vector512<uint> _value = value;

    public static int Count => 16;

    public static Words512 Indices => new(Vector512<uint>.Indices);

    [MethodImpl(AggressiveInlining)]
    public static Words512 operator +(Words512 left, Words512 right) => new(left._value + right._value);

    [MethodImpl(AggressiveInlining)]
    public static Words512 operator *(Words512 left, Words512 right) => new(left._value * right._value);

    [MethodImpl(AggressiveInlining)]
    public static Words512 operator ^(Words512 left, Words512 right) => new(left._value ^ right._value);

    [MethodImpl(AggressiveInlining)]
    public static Words512 operator >>(Words512 value, int bits) => new(value._value >> bits);

    [MethodImpl(AggressiveInlining)]
    public static Words512 Of(uint value) => new(Vector512.Create(value));

    [MethodImpl(AggressiveInlining)]
    public Words512 CountAtLeast(Words512 word, uint threshold) =>
        new(Vector512.ConditionalSelect(
            Vector512.GreaterThanOrEqual(word._value, Vector512.Create(threshold)), _value + Vector512<uint>.One,
            _value));

    [MethodImpl(AggressiveInlining)]
    public bool AnyAtLeast(uint threshold) => Vector512.GreaterThanOrEqualAny(_value, Vector512.Create(threshold));

    [MethodImpl(AggressiveInlining)]
    public Words512 ToPoisson() =>
        Avx512CD.IsSupported ? new(PoissonCount.ByLeadingOnes(_value)) : PoissonCount.ByComparing(this);

    [MethodImpl(AggressiveInlining)]
    public void StoreDoubles(ref double destination)
    {
        if (Avx512F.IsSupported)
        {
            Avx512F.ConvertToVector512Double(_value.AsInt32().GetLower()).StoreUnsafe(ref destination);
            Avx512F.ConvertToVector512Double(_value.AsInt32().GetUpper()).StoreUnsafe(ref destination, 8);
            return;
        }

        Vector512<float> exact = Vector512.ConvertToSingle(_value.AsInt32());
        Vector512.WidenLower(exact).StoreUnsafe(ref destination);
        Vector512.WidenUpper(exact).StoreUnsafe(ref destination, 8);
    }
}
