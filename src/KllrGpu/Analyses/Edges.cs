using System.Runtime.CompilerServices;

namespace KllrGpu.Analyses;

internal static class Edges
{
    /// <summary>How many rising edges are at most a value. It has no branch for random values to mispredict.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static int UpTo(ReadOnlySpan<double> edges, double value)
    {
        int first = 0;
        for (int length = edges.Length; length > 0; length /= 2)
        {
            int half = (length + 1) / 2;
            first += half & -Unsafe.BitCast<bool, byte>(edges[first + half - 1] <= value);
        }

        return first;
    }
}
