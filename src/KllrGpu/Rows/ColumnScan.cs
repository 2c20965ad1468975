using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using KllrGpu.Data;

namespace KllrGpu.Rows;

/// <summary>The range of some values, and whether all are finite. The range means nothing unless they are.</summary>
internal readonly record struct ColumnScan(double Low, double High, bool Finite)
{
    /// <summary>
    /// Copies values and scans them on the way, since fetching them from memory is most of the cost. It asks for the
    /// next block as it goes.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static ColumnScan Copy(ReadOnlySpan<double> source, Span<double> destination)
    {
        ref double from = ref MemoryMarshal.GetReference(source);
        ref double to = ref MemoryMarshal.GetReference(destination[..source.Length]);
        nint next = Prefetch.AddressOf(in from) + sizeof(double) * ColumnBlock.Capacity;
        Vector<double> lows = new(double.PositiveInfinity), highs = -lows, zeros = default;
        int width = Vector<double>.Count, row = source.Length / (2 * width) * (2 * width);
        for (nuint i = 0; i < (nuint)row; i += 2 * (nuint)width)
        {
            Vector<double> first = Vector.LoadUnsafe(ref from, i);
            Vector<double> second = Vector.LoadUnsafe(ref from, i + (nuint)width);
            Prefetch.Later(next, (nint)i);
            first.StoreUnsafe(ref to, i);
            second.StoreUnsafe(ref to, i + (nuint)width);
            lows = Vector.MinNative(lows, Vector.MinNative(first, second));
            highs = Vector.MaxNative(highs, Vector.MaxNative(first, second));

            // x − x is 0 unless x is NaN or infinite.
            zeros |= (first - first) | (second - second);
        }

        double low = double.PositiveInfinity, high = double.NegativeInfinity;
        bool finite = zeros == Vector<double>.Zero;
        for (int lane = 0; lane < width; lane++)
        {
            (low, high) = (Math.Min(low, lows[lane]), Math.Max(high, highs[lane]));
        }

        for (; row < source.Length; row++)
        {
            double value = destination[row] = source[row];
            (low, high, finite) = (Math.Min(low, value), Math.Max(high, value), finite && double.IsFinite(value));
        }

        return new ColumnScan(low, high, finite);
    }
}
