namespace KllrGpu;

/// <summary>What a curve measures.</summary>
public enum Quantity
{
    /// <summary>The line at the grid point, with any other regressors at their local means.</summary>
    Mean,

    /// <summary>The line where every regressor is 0.</summary>
    Intercept,

    /// <summary>The slope along one regressor.</summary>
    Slope,

    /// <summary>The standard deviation about the line, less the measurement errors.</summary>
    Scatter,

    /// <summary>m₃/m₂^1.5 of the residuals.</summary>
    Skewness,

    /// <summary>m₄/m₂² of the residuals: 3 if they are normal.</summary>
    Kurtosis,

    /// <summary>mₙ, the kernel-weighted mean of a power of the residuals.</summary>
    Moment,

    /// <summary>The covariance of the residuals of two responses. Errors are not subtracted.</summary>
    Covariance,

    /// <summary>The correlation of the residuals of two responses.</summary>
    Correlation,

    /// <summary>n_eff, the sum of the kernel over the rows.</summary>
    EffectiveRows,

    /// <summary>n_kish, the number of equally weighted rows that would be as informative.</summary>
    KishRows,

    /// <summary>The scatter in the scale at fixed responses: σ/|β| for one, and (βᵀC⁻¹β)^−½ for all together.</summary>
    ProxyScatter,

    /// <summary>The second derivative along the scale. It is measured above degree 1.</summary>
    Curvature,

    /// <summary>The response below which a share of the population lies: see <see cref="Curve.Probability"/>.</summary>
    Quantile,

    /// <summary>The slope of a quantile along the scale.</summary>
    QuantileSlope,
}

/// <summary>How far a value can be trusted. Where several apply, the gravest is given.</summary>
public enum PointStatus
{
    /// <summary>Nothing is amiss. Without any scatter, skewness, kurtosis and correlation are still NaN.</summary>
    Ok,

    /// <summary>
    /// In effect fewer than 10 rows carry the value or lie beyond a quantile, or over 5% of the realizations are
    /// undefined.
    /// </summary>
    Sparse,

    /// <summary>The grid point lies outside the range of the data.</summary>
    Extrapolated,

    /// <summary>The errors exceed the observed scatter, so the scatter is NaN.</summary>
    NoiseDominated,

    /// <summary>A regressor is constant or collinear within the window, so the value is NaN.</summary>
    Singular,

    /// <summary>No row lies in the top-hat, or within 6 widths of the Gaussian, so the value is NaN.</summary>
    Empty,

    /// <summary>A summary cannot give the value accurately without its rows, so it is NaN.</summary>
    Unresolved,

    /// <summary>
    /// Above degree 1, noise has made a variance negative, so the value is NaN, or has taken a correlation beyond 1 or
    /// a moment out of its range. At any degree, the mean of a fraction lies outside 0 to 1.
    /// </summary>
    Unphysical,

    /// <summary>No width frees a debiased fit of bias here, so its band may miss the truth.</summary>
    Biased,
}
