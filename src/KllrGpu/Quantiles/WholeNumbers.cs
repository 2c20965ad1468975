namespace KllrGpu.Quantiles;

internal static class WholeNumbers
{
    /// <summary>
    /// Rounds numbers from 0 to 2³¹. Adding 2⁵² leaves the result in the low bits, which is quick even where the
    /// processor cannot convert vectors of doubles.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector<long> Nearest(Vector<double> values) =>
        Vector.AsVectorInt64(values + new Vector<double>(1L << 52)) & new Vector<long>(int.MaxValue);
}
