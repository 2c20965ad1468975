namespace KllrGpu;

/// <summary>The number of rows in each even bin of the scale and of one response.</summary>
public sealed class Density
{
    internal Density(string y, (double, double) scaleRange, (double, double) yRange, int scaleBins, double[] counts) =>
        (Y, ScaleRange, YRange, ScaleBins, Counts) = (y, scaleRange, yRange, scaleBins, counts);

    /// <summary>The response.</summary>
    public string Y { get; }

    /// <summary>The outer edges along the scale.</summary>
    public (double Low, double High) ScaleRange { get; }

    /// <summary>The outer edges along the response.</summary>
    public (double Low, double High) YRange { get; }

    /// <summary>The number of bins along the scale.</summary>
    public int ScaleBins { get; }

    /// <summary>The number of bins along the response.</summary>
    public int YBins => Counts.Count / ScaleBins;

    internal IReadOnlyList<double> Counts { get; }

    /// <summary>The rows themselves, by subset, if they are few enough to be drawn one by one.</summary>
    internal IReadOnlyList<DensityRows>? Rows { get; init; }

    /// <summary>The rows in a bin, with both indices counted from the low edge.</summary>
    /// <exception cref="ArgumentOutOfRangeException">There is no such bin.</exception>
    public double this[int scaleBin, int yBin]
    {
        get
        {
            ArgumentOutOfRangeException.ThrowIfNegative(scaleBin);
            ArgumentOutOfRangeException.ThrowIfGreaterThanOrEqual(scaleBin, ScaleBins);
            ArgumentOutOfRangeException.ThrowIfNegative(yBin);
            ArgumentOutOfRangeException.ThrowIfGreaterThanOrEqual(yBin, YBins);
            return Counts[scaleBin * YBins + yBin];
        }
    }
}

/// <summary>The scale and one response of each row of a subset, which is null without a split.</summary>
internal sealed record DensityRows(string? Subset, double[] Scale, double[] Y);
