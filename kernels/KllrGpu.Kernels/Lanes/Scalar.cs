using System.Runtime.CompilerServices;
using static System.Runtime.CompilerServices.MethodImplOptions;

namespace KllrGpu.Kernels;

/// <summary>One double: the lane of a device thread, and of a CPU without vectors.</summary>
internal readonly struct Scalar(double value) : ILane<Scalar>
{
    public static int Count => 1;

    public double Value { get; } = value;

    [MethodImpl(AggressiveInlining)]
    public static Scalar operator +(Scalar left, Scalar right) => new(left.Value + right.Value);

    [MethodImpl(AggressiveInlining)]
    public static Scalar operator -(Scalar left, Scalar right) => new(left.Value - right.Value);

    [MethodImpl(AggressiveInlining)]
    public static Scalar operator *(Scalar left, Scalar right) => new(left.Value * right.Value);

    [MethodImpl(AggressiveInlining)]
    public static Scalar operator /(Scalar left, Scalar right) => new(left.Value / right.Value);

    [MethodImpl(AggressiveInlining)]
    public static Scalar Of(double value) => new(value);

    [MethodImpl(AggressiveInlining)]
    public static Scalar Load(ref double source) => new(source);

    // Math.FusedMultiplyAdd does not build on devices, whose compilers fuse this form themselves.
    [MethodImpl(AggressiveInlining)]
    public static Scalar MultiplyAdd(Scalar a, Scalar b, Scalar c) => new(a.Value * b.Value + c.Value);

    [MethodImpl(AggressiveInlining)]
    public static void AddProduct(ref Scalar sum, Scalar a, Scalar b) => sum = MultiplyAdd(a, b, sum);

    [MethodImpl(AggressiveInlining)]
    public static Scalar Max(Scalar left, Scalar right) => new(left.Value > right.Value ? left.Value : right.Value);

    [MethodImpl(AggressiveInlining)]
    public static Scalar WhereLess(Scalar left, Scalar right, Scalar value) =>
        new(left.Value < right.Value ? value.Value : 0.0);

    [MethodImpl(AggressiveInlining)]
    public Scalar Abs() => new(Math.Abs(Value));

    // ILGPU's Math.Floor for CUDA is a routine of its own that no other backend runs, so no test could check it.
    [MethodImpl(AggressiveInlining)]
    public Scalar Floor()
    {
        const double Whole = 4503599627370496.0;
        double rounder = Math.Abs(Value) >= Whole ? 0.0 : Value < 0.0 ? -Whole : Whole;
        double nearest = Value + rounder - rounder;
        return new(nearest > Value ? nearest - 1.0 : nearest);
    }

    [MethodImpl(AggressiveInlining)]
    public Scalar Leading() => new(BitConverter.Int64BitsToDouble(BitConverter.DoubleToInt64Bits(Value) & (-1L << 27)));

    [MethodImpl(AggressiveInlining)]
    public Scalar ShiftIntoExponent() =>
        new(BitConverter.Int64BitsToDouble(BitConverter.DoubleToInt64Bits(Value) << 52));

    [MethodImpl(AggressiveInlining)]
    public void Store(ref double destination) => destination = Value;
}

internal readonly struct Word(uint value) : IWords<Word>
{
    public static int Count => 1;

    public static Word Indices => new(0);

    public uint Value { get; } = value;

    public static Word operator +(Word left, Word right) => new(left.Value + right.Value);

    public static Word operator *(Word left, Word right) => new(left.Value * right.Value);

    public static Word operator ^(Word left, Word right) => new(left.Value ^ right.Value);

    public static Word operator >>(Word value, int bits) => new(value.Value >> bits);

    public static Word Of(uint value) => new(value);

    [MethodImpl(AggressiveInlining)]
    public Word CountAtLeast(Word word, uint threshold) => new(Value + (word.Value >= threshold ? 1u : 0u));

    public bool AnyAtLeast(uint threshold) => Value >= threshold;

    [MethodImpl(AggressiveInlining)]
    public Word ToPoisson() => PoissonCount.ByComparing(this);

    public void StoreDoubles(ref double destination) => destination = (int)Value;
}
