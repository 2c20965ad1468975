using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics.X86;
using KllrGpu.Data;

namespace KllrGpu.Rows;

/// <summary>The range of some values, and whether all are finite. The range means nothing unless they are.</summary>
internal readonly record struct ColumnScan(double Low, double High, bool Finite)
{
    /// <summary>Copies values and scans them on the way, since fetching them from memory is most of the cost.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static ColumnScan Copy(ReadOnlySpan<double> source, Span<double> destination)
    {
        destination = destination[..source.Length];
        Vector<double> lows = new(double.PositiveInfinity), highs = -lows, zeros = default;
        int row = 0, width = Vector<double>.Count;
        for (; row <= source.Length - 2 * width; row += 2 * width)
        {
            Vector<double> first = Vector.LoadUnsafe(in source[row]);
            Vector<double> second = Vector.LoadUnsafe(in source[row + width]);
            Prefetch(in source[row]);
            first.StoreUnsafe(ref destination[row]);
            second.StoreUnsafe(ref destination[row + width]);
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

    /// <summary>
    /// Asks for the same place in the next block, which then arrives while this one is summed. A prefetch of any
    /// address is harmless.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static unsafe void Prefetch(in double value)
    {
        if (Sse.IsSupported)
        {
            Sse.Prefetch1((double*)Unsafe.AsPointer(in value) + ColumnBlock.Capacity);
        }
    }
}
