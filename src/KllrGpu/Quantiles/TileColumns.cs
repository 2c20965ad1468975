namespace KllrGpu.Quantiles;

/// <summary>What the check loss needs of each <see cref="Tile"/>, in a window's units and laid out for vectors.</summary>
internal sealed class TileColumns(int room)
{
    public double[] Weights { get; } = new double[room];

    public double[] Positions { get; } = new double[room];

    public double[] Responses { get; } = new double[room];

    public double[] PositionVariances { get; } = new double[room];

    public double[] Slopes { get; } = new double[room];

    public double[] Variances { get; } = new double[room];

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
