namespace KllrGpu.Quantiles;

/// <summary>What the check loss needs of each <see cref="Tile"/>, in a window's units, by column.</summary>
internal sealed class TileColumns(int room)
{
    public double[] Weights { get; } = GC.AllocateUninitializedArray<double>(room);

    public double[] Positions { get; } = GC.AllocateUninitializedArray<double>(room);

    public double[] Responses { get; } = GC.AllocateUninitializedArray<double>(room);

    public double[] PositionVariances { get; } = GC.AllocateUninitializedArray<double>(room);

    public double[] Slopes { get; } = GC.AllocateUninitializedArray<double>(room);

    public double[] Variances { get; } = GC.AllocateUninitializedArray<double>(room);

    /// <summary>Working space: −1 for each tile of a range that is to be copied, and 0 for the others.</summary>
    public long[] Marks { get; } = GC.AllocateUninitializedArray<long>(room / 2);

    /// <summary>Copies the marked tiles of a range to a place, in whole vectors, and returns their end.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public int CopyMarked(Range tiles, int to)
    {
        Span<long> places = Marks.AsSpan(0, tiles.End.Value - tiles.Start.Value);
        int count = 0;
        for (int i = 0; i < places.Length; i++)
        {
            long mark = places[i];
            places[count] = i;
            count -= (int)mark;
        }

        foreach (double[] column in (double[][])[Weights, Positions, Responses, PositionVariances, Slopes, Variances])
        {
            Span<double> from = column.AsSpan(tiles), copies = column.AsSpan(to, count);
            for (int i = 0; i < copies.Length; i++)
            {
                copies[i] = from[(int)places[i]];
            }
        }

        return Pad(to + count);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Copy(int from, int to)
    {
        Weights[to] = Weights[from];
        Positions[to] = Positions[from];
        Responses[to] = Responses[from];
        PositionVariances[to] = PositionVariances[from];
        Slopes[to] = Slopes[from];
        Variances[to] = Variances[from];
    }

    /// <summary>Fills the last vector with tiles of no weight, and returns its end.</summary>
    public int Pad(int end)
    {
        for (; end % Vector<double>.Count != 0; end++)
        {
            Copy(end - 1, end);
            Weights[end] = 0;
        }

        return end;
    }
}
