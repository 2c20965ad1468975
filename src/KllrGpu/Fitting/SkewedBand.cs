using MathNet.Numerics.Distributions;
using MathNet.Numerics.Statistics;

namespace KllrGpu.Fitting;

/// <summary>
/// The band of a debiased scatter. A window that lacks its share of large residuals gives both too low a variance and
/// too narrow a band, so percentiles miss the truth mostly from below, and more so with heavy tails.
/// </summary>
internal static class SkewedBand
{
    /// <summary>The expansion holds only for a mild skewness, and not far out in the tails.</summary>
    private const double MostSkewness = 1.5, MostDeviations = 2.6;

    /// <summary>The second bound is at most twice the scatter, since it has a pole where the error is large.</summary>
    private const double MostShortfall = 0.75;

    /// <summary>
    /// Raises the top of the variance's band to the higher of two bounds, where z is the normal quantile of its
    /// percentile. One adds skewness·(z² + 2)/6 standard errors, which in their Edgeworth expansions is what a
    /// percentile lacks of a studentized bound. The other is the variance that would exceed the value by z of its own
    /// errors, which are in proportion to it. The bottom stays, since one outlier raises both the value and the
    /// skewness, and would lift it past the truth.
    /// </summary>
    public static Band Correct(Band band, double scatter, double[]? realizations, double upperPercentile)
    {
        double[] variances =
            [.. (realizations ?? []).Where(double.IsFinite).Select(each => Math.Pow(each / band.Upper, 2))];
        double z = Math.Clamp(Normal.InvCDF(0, 1, upperPercentile / 100), -MostDeviations, MostDeviations);
        double error = variances.StandardDeviation(), variance = Math.Pow(scatter / band.Upper, 2);
        double top = double.MaxNumber(
            1 + Math.Min(variances.Skewness(), MostSkewness) * (z * z + 2) / 6 * error,
            variance / (1 - Math.Min(z * error / variance, MostShortfall)));
        return top > 1 ? band with { Upper = band.Upper * Math.Sqrt(top) } : band;
    }
}
