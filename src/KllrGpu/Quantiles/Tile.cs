namespace KllrGpu.Quantiles;

/// <summary>Rows that lie close together in the scale and in one response. A single row is a tile of no size.</summary>
/// <param name="Scale">Their mean scale.</param>
/// <param name="Y">Their mean response.</param>
/// <param name="Weight">The sum of their weights.</param>
/// <param name="SquaredWeight">The sum of the squares of their weights.</param>
/// <param name="Owner">The bootstrap's group of a row, or a number above those for a part that groups share.</param>
internal readonly record struct Tile(double Scale, double Y, double Weight, double SquaredWeight, int Owner)
{
    public double ScaleVariance { get; init; }

    /// <summary>The slope of their own least-squares line.</summary>
    public double Slope { get; init; }

    /// <summary>Their variance about that line.</summary>
    public double Variance { get; init; }
}
