namespace KllrGpu.Catalogs.Hdf5.Storage;

/// <summary>Converts between a position in an array and its index, with the last axis varying fastest.</summary>
internal static class RowMajor
{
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
