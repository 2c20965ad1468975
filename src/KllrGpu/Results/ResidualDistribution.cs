namespace KllrGpu;

/// <summary>How the normalized residuals of one response are distributed. Rows count by any weights.</summary>
public sealed class ResidualDistribution
{
    internal ResidualDistribution(string y) => Y = y;

    /// <summary>The response.</summary>
    public string Y { get; }

    /// <summary>The rows that have a residual, including any beyond the histogram.</summary>
    public long Count { get; internal init; }

    /// <summary>Their mean.</summary>
    public double Mean { get; internal init; }

    /// <summary>Their standard deviation, √m₂.</summary>
    public double Deviation { get; internal init; }

    /// <summary>m₃/m₂^1.5.</summary>
    public double Skewness { get; internal init; }

    /// <summary>m₄/m₂², which is 3 for a normal distribution.</summary>
    public double Kurtosis { get; internal init; }

    /// <summary>The edges of the histogram: one more than its bins.</summary>
    public IReadOnlyList<double> Edges { get; internal init; } = [];

    /// <summary>The probability density in each bin.</summary>
    public IReadOnlyList<double> Values { get; internal init; } = [];

    /// <summary>The lower end of each bin's band of counting noise, at the fit's percentiles.</summary>
    public IReadOnlyList<double> Lower { get; internal init; } = [];

    /// <summary>The upper end of that band, which is above 0 even for an empty bin.</summary>
    public IReadOnlyList<double> Upper { get; internal init; } = [];

    /// <summary>For a Q-Q plot: evenly spaced quantiles of a standard normal, as far out as the rows reach.</summary>
    public IReadOnlyList<double> NormalQuantiles { get; internal init; } = [];

    /// <summary>The residuals' quantiles at the same probabilities, to 0.001 × (1 + |residual|).</summary>
    public IReadOnlyList<double> Quantiles { get; internal init; } = [];
}
