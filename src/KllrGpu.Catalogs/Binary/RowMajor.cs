namespace KllrGpu.Catalogs.Binary;

/// <summary>Converts between a position in an array and its index, with the last axis varying fastest.</summary>
internal static class RowMajor
{
    /// <summary>The number of elements.</summary>
    /// <exception cref="OverflowException">It does not fit.</exception>
    public static long Count(IEnumerable<long> axes) => axes.Aggregate(1L, (total, axis) => checked(total * axis));

    /// <summary>The index of a position. The length of the first axis plays no part.</summary>
    public static long Index(ReadOnlySpan<long> position, ReadOnlySpan<long> axes)
    {
        long index = 0;
        for (int axis = 0; axis < position.Length; axis++)
        {
            index = checked((index * axes[axis]) + position[axis]);
        }

        return index;
    }

    public static long[] Position(long index, ReadOnlySpan<long> axes)
    {
        long[] position = new long[axes.Length];
        for (int axis = axes.Length - 1; axis >= 0; axis--)
        {
            (index, position[axis]) = Math.DivRem(index, axes[axis]);
        }

        return position;
    }
}
