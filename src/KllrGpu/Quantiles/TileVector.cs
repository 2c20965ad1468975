using Lanes = System.Numerics.Vector<double>;

namespace KllrGpu.Quantiles;

/// <summary>
/// A vector of tiles, and how they lie about a line. A tile's residuals are taken to be spread evenly, with their true
/// mean and variance. A blur widens that range, so that even single rows give Newton's method a curvature.
/// </summary>
internal readonly struct TileVector
{
    /// <summary>The <paramref name="line"/> is counted from the response <paramref name="origin"/>.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public TileVector(TileColumns tiles, int first, double origin, Coefficients line, bool isCurved, double blur)
    {
        Weight = Load(tiles.Weights, first);
        T = Load(tiles.Positions, first);
        Variance = Load(tiles.PositionVariances, first);
        Mean = Load(tiles.Responses, first) - new Lanes(origin) - new Lanes(line.Values[0]) - T * line.Values[1];
        Tilt = new Lanes(line.Values[1]) - Load(tiles.Slopes, first);
        if (isCurved)
        {
            Mean -= Square * line.Values[2] + Cube * line.Values[3];
            Tilt += T * (new Lanes(2 * line.Values[2]) + T * (3 * line.Values[3]));
        }

        Reach = Vector.SquareRoot(3 * (Load(tiles.Variances, first) + Variance * Tilt * Tilt) + new Lanes(blur * blur));
    }

    public Lanes Weight { get; }

    /// <summary>The mean position.</summary>
    public Lanes T { get; }

    /// <summary>The variance of the positions.</summary>
    public Lanes Variance { get; }

    /// <summary>The mean square of the positions.</summary>
    public Lanes Square => T * T + Variance;

    public Lanes Cube => T * (T * T + 3 * Variance);

    /// <summary>The mean residual, m.</summary>
    public Lanes Mean { get; }

    /// <summary>The line's slope less the tile's own.</summary>
    public Lanes Tilt { get; }

    /// <summary>h: the residuals run from m − h to m + h.</summary>
    public Lanes Reach { get; }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Lanes Load(double[] column, int first) => new(column, first);
}
