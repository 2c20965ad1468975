namespace KllrGpu.Kernels.Device;

/// <summary>
/// A term as four floats: unit · (A + B/2¹² + C/2²⁴ + D/2³⁶). The unit is a power of two that puts Σ|term| of a piece
/// between 2¹⁹ and 2²⁰. A, B and C are whole, and B and C are at most 2¹¹. A count is at most 12 and a piece has at
/// most 512 rows, so a sum of counts times any one of them stays below 2²⁴, and is exact in a float. Only D is rounded,
/// which costs a sum about 2⁻⁶² of Σ|term|.
/// </summary>
internal readonly record struct SlicedTerm(float A, float B, float C, float D)
{
    public const int MostRows = 512;
    public const int Bytes = 4 * sizeof(float);

    /// <summary>The ratio of one slice's unit to the next one's.</summary>
    public const double Step = 1 << 12;

    /// <summary>The unit of terms that are not finite, or near the ends of the range. Their slices are 0.</summary>
    private const double NoUnit = -1.0;

    private const long ExponentBits = 0x7FFL << 52;

    /// <summary>The unit for terms whose absolute values have a given sum. It is 0 if they all are.</summary>
    public static double UnitFor(double size) =>
        double.IsNaN(size) || size > 1e300 || (size > 0.0 && size < 1e-295)
            ? NoUnit
            : BitConverter.Int64BitsToDouble(BitConverter.DoubleToInt64Bits(size) & ExponentBits) * (1.0 / (1 << 19));

    public static SlicedTerm Of(double term, double unit)
    {
        // The reciprocal of a power of two has the opposite exponent, and dividing is slow.
        double perUnit = BitConverter.Int64BitsToDouble((2046L << 52) - BitConverter.DoubleToInt64Bits(Math.Abs(unit)));
        double rest = unit > 0.0 ? term * perUnit : 0.0, a = Whole(rest);
        rest = (rest - a) * Step;
        double b = Whole(rest);
        rest = (rest - b) * Step;
        double c = Whole(rest);
        return new SlicedTerm((float)a, (float)b, (float)c, (float)((rest - c) * Step));
    }

    /// <summary>Adding 1.5·2⁵² leaves no bits for a fraction.</summary>
    private static double Whole(double value) => value + (3L << 51) - (3L << 51);
}

/// <summary>The sum of counts times each slice, and the <paramref name="Size"/> Σ count·|A|.</summary>
internal readonly record struct SlicedSum(float A, float B, float C, float D, float Size)
{
    /// <summary>
    /// A realization that counts less than 2⁻¹⁴ of a piece's Σ|term| has dropped the rows that set the unit. In any
    /// other, the rounding of D is at most about 2⁻⁴⁸ of what it counts, like that of 512 additions of doubles.
    /// </summary>
    private const float LeastSize = 64f;

    public SlicedSum Plus(float count, SlicedTerm term) => new(
        count * term.A + A, count * term.B + B, count * term.C + C, count * term.D + D,
        count * Math.Abs(term.A) + Size);

    /// <summary>The sum as a double, or NaN if the slices cannot give it as accurately as doubles would.</summary>
    public double Total(double unit)
    {
        const double Finer = 1.0 / SlicedTerm.Step;
        double total = unit * (A + Finer * (B + Finer * (C + Finer * D)));
        return Size < LeastSize && Math.Abs(unit) > 0.0 ? double.NaN : total;
    }
}
