using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;

namespace KllrGpu.Catalogs.Text.Rows;

/// <summary>
/// Reads the numbers that fill most catalogs: up to 19 significant digits, times a power of ten that a double holds
/// exactly. Knowing where the field ends, it needs no branch on signs or digits, which a processor cannot predict.
/// </summary>
internal static class ShortDecimal
{
    private const int Window = 32;

    private static ReadOnlySpan<double> Powers =>
    [
        1e0, 1e1, 1e2, 1e3, 1e4, 1e5, 1e6, 1e7, 1e8, 1e9, 1e10, 1e11, 1e12, 1e13, 1e14, 1e15, 1e16, 1e17, 1e18, 1e19,
        1e20, 1e21, 1e22,
    ];

    /// <summary>The double nearest to the field from start to end, or NaN if it is not such a number.</summary>
    /// <remarks>The buffer must go on for 64 bytes after the field, as that of a block does.</remarks>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static double Parse(byte[] buffer, int start, int end)
    {
        if (buffer[start] == ' ')
        {
            start += BitOperations.TrailingZeroCount(
                ~Vector256.Equals(Load(buffer, start), Vector256.Create((byte)' ')).ExtractMostSignificantBits());
        }

        int negative = buffer[start] == '-' ? 1 : 0;
        start += negative;
        int length = end - start;
        if ((uint)length >= Window)
        {
            return double.NaN;
        }

        // Bit i is set if byte i is no digit, or is the first beyond the field.
        Vector256<byte> values = Load(buffer, start) - Vector256.Create((byte)'0');
        uint others = Vector256.GreaterThan(values, Vector256.Create((byte)9)).ExtractMostSignificantBits();
        others |= 1u << length;
        int whole = BitOperations.TrailingZeroCount(others);
        int fraction = 0;
        int at = whole;
        if (whole < length && buffer[start + whole] == '.')
        {
            others &= others - 1;
            at = BitOperations.TrailingZeroCount(others);
            fraction = at - whole - 1;
        }

        int exponent = -fraction;
        if (at < length)
        {
            int sign = buffer[start + at + 1];
            int minus = sign == '-' ? 1 : 0;
            int first = at + 1 + (minus | (sign == '+' ? 1 : 0));
            int count = length - first;
            int power = 0;
            if ((buffer[start + at] | ' ') != 'e' || count is < 1 or > 3
                || BitOperations.TrailingZeroCount(others >> first) != count)
            {
                return double.NaN;
            }

            for (int digit = start + first; digit < end; digit++)
            {
                power = (10 * power) + buffer[digit] - '0';
            }

            exponent += power * (1 - (2 * minus));
        }

        // The digits are loaded backwards from their end, which the first bytes of a buffer leave no room for.
        if (whole + fraction == 0 || exponent <= -Powers.Length || exponent >= Powers.Length || start < Window)
        {
            return double.NaN;
        }

        Vector256<ulong> eights = Eights(buffer, start + whole, whole, start + at, fraction);
        if (eights[0] != 0 || eights[1] >= 1000)
        {
            return double.NaN;
        }

        ulong digits = (eights[1] * 10_000_000_000_000_000) + (eights[2] * 100_000_000) + eights[3];
        return BitConverter.Int64BitsToDouble(
            BitConverter.DoubleToInt64Bits(Scale(digits, exponent)) | ((long)negative << 63));
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector256<byte> Load(byte[] buffer, int start) =>
        Vector256.Create(new ReadOnlySpan<byte>(buffer, start, Window));

    /// <summary>The digits on both sides of the point, pushed together and to the right, in groups of eight.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector256<ulong> Eights(byte[] buffer, int wholeEnd, int whole, int fractionEnd, int fraction)
    {
        Vector256<sbyte> fromRight = Vector256.Create((sbyte)(Window - 1)) - Vector256<sbyte>.Indices;
        Vector256<byte> inFraction = Vector256.LessThan(fromRight, Vector256.Create((sbyte)fraction)).AsByte();
        Vector256<byte> inNumber = Vector256.LessThan(fromRight, Vector256.Create((sbyte)(whole + fraction))).AsByte();
        Vector256<byte> digits = inNumber & Vector256.Create((byte)0x0f) & Vector256.ConditionalSelect(
            inFraction, Load(buffer, fractionEnd - Window), Load(buffer, wholeEnd + fraction - Window));

        // Each step joins neighbours, of which the lower in memory is the more significant.
        Vector256<ushort> pairs = (digits.AsUInt16() * ((10 << 8) + 1)) >>> 8;
        Vector256<uint> fours = (pairs.AsUInt32() * ((100 << 16) + 1)) >>> 16;
        return (fours * Vector256.Create(10_000UL).AsUInt32()).AsUInt64() + (fours.AsUInt64() >>> 32);
    }

    /// <summary>The double nearest to digits × 10^exponent, or NaN if that is too close to a tie to tell.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static double Scale(ulong digits, int exponent)
    {
        // high + low is the integer, exactly.
        double top = (long)(digits >> 11) * 2048.0;
        double bottom = (long)(digits & 2047);
        double high = top + bottom;
        double low = bottom - (high - top);

        // A fused multiply-add recovers what a product or quotient lost, so rough + correction is right to about 1e-15
        // of a last place. If a far larger doubt changes nothing, the sum is rounded rightly.
        double power = Powers[Math.Abs(exponent)], rough, correction;
        if (exponent <= 0)
        {
            double inverse = 1 / power;
            rough = high * inverse;
            correction = (Math.FusedMultiplyAdd(-rough, power, high) + low) * inverse;
        }
        else
        {
            rough = high * power;
            correction = Math.FusedMultiplyAdd(low, power, Math.FusedMultiplyAdd(high, power, -rough));
        }

        double result = rough + (correction * (1 + 1e-9));
        return result == rough + (correction * (1 - 1e-9)) ? result : double.NaN;
    }
}
