using KllrGpu.Results;

namespace KllrGpu;

/// <summary>One quantity along the grid. Every list has one entry per grid point, with NaN where undefined.</summary>
public sealed class Curve
{
    private readonly double[]?[]? _realizations;
    private readonly int _realizationCount;

    internal Curve(CurveKey key, FitOptions options, double[]?[]? realizations)
    {
        (_realizations, _realizationCount) = (realizations, options.Bootstrap);
        Quantity = key.Quantity;
        Y = key.Response < 0 ? null : options.Y[key.Response];
        Other = key.IsPair ? options.Y[key.Other] : Quantity == Quantity.Slope ? options.X[key.Other] : null;
        Order = Quantity == Quantity.Moment ? key.Other : null;
        Probability = Quantity is Quantity.Quantile or Quantity.QuantileSlope ? options.Quantiles![key.Other] : null;
    }

    /// <summary>What the curve measures.</summary>
    public Quantity Quantity { get; }

    /// <summary>The quantity as files name it, such as <c>slope</c>, <c>moment_3</c> or <c>n_eff</c>.</summary>
    public string Name => Quantity switch
    {
        Quantity.Moment => $"moment_{Order}",
        Quantity.Quantile => FormattableString.Invariant($"quantile_{Probability}"),
        Quantity.QuantileSlope => FormattableString.Invariant($"quantile_slope_{Probability}"),
        Quantity.EffectiveRows => "n_eff",
        Quantity.KishRows => "n_kish",
        _ => Words.Joined(Quantity.ToString(), '_'),
    };

    /// <summary>The response, or null for a count of rows or the proxy scatter of all responses.</summary>
    public string? Y { get; }

    /// <summary>The regressor of a slope, or the second response of a covariance or correlation.</summary>
    public string? Other { get; }

    /// <summary>The order of a moment.</summary>
    public int? Order { get; }

    /// <summary>For a quantile or its slope, the share of the population that lies below it.</summary>
    public double? Probability { get; }

    /// <summary>The fit to the data as given.</summary>
    public IReadOnlyList<double> Values { get; internal init; } = [];

    /// <summary>The standard deviation of the realizations in which the quantity is defined.</summary>
    public IReadOnlyList<double> StandardErrors { get; internal init; } = [];

    /// <summary>The lower percentile of those realizations.</summary>
    public IReadOnlyList<double> Lower { get; internal init; } = [];

    /// <summary>The upper percentile of those realizations.</summary>
    public IReadOnlyList<double> Upper { get; internal init; } = [];

    /// <summary>How far each value can be trusted.</summary>
    public IReadOnlyList<PointStatus> Statuses { get; internal init; } = [];

    /// <summary>The curve in one realization. The same number is the same resampling in every curve of a fit.</summary>
    /// <remarks>Quantiles and their slopes share a resampling of their own.</remarks>
    /// <param name="number">From 0, and below <see cref="FitOptions.Bootstrap"/>.</param>
    /// <exception cref="InvalidOperationException">The result was loaded from a file.</exception>
    public double[] Realization(int number)
    {
        if (_realizations is null)
        {
            throw new InvalidOperationException("A saved result holds its bands, but not their realizations.");
        }

        ArgumentOutOfRangeException.ThrowIfNegative(number);
        ArgumentOutOfRangeException.ThrowIfGreaterThanOrEqual(number, _realizationCount);
        return Array.ConvertAll(_realizations, point => point?[number] ?? double.NaN);
    }
}
