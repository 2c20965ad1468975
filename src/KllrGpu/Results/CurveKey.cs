namespace KllrGpu.Results;

/// <summary>One curve of a result, and the place of its value in a solution.</summary>
/// <param name="Quantity">What it measures.</param>
/// <param name="Value">The place of its value.</param>
/// <param name="Response">Its response, or −1.</param>
/// <param name="Other">
/// The regressor of a slope, the second response of a pair, the order of a moment, or the place of a quantile.
/// </param>
internal sealed record CurveKey(Quantity Quantity, int Value, int Response = -1, int Other = -1)
{
    public bool IsPair => Quantity is Quantity.Covariance or Quantity.Correlation;

    /// <summary>Whether it follows from one response's line and scatter alone.</summary>
    public bool IsOfOneLine => Response >= 0 && Quantity
        is Quantity.Mean or Quantity.Intercept or Quantity.Slope or Quantity.Curvature or Quantity.Scatter
        or Quantity.ProxyScatter;

    /// <summary>Whether it is a function of curves before it, with no place in a solution.</summary>
    public bool IsDerived => Value < 0;

    /// <summary>The power of the scatter factor that it is multiplied by.</summary>
    public int ScatterPower => Quantity switch
    {
        Quantity.Covariance => 2,
        Quantity.Scatter or Quantity.ProxyScatter => 1,
        _ => 0,
    };

    /// <summary>Every curve that the options ask for, but for the quantiles, in the order of the output.</summary>
    public static List<CurveKey> For(FitOptions options, SolutionIndex at)
    {
        var keys = new List<CurveKey>();
        for (int j = 0; j < options.Y.Count; j++)
        {
            keys.AddRange(OfResponse(j, options, at));
        }

        for (int j = 0; j < options.Y.Count; j++)
        {
            for (int k = j + 1; k < options.Y.Count; k++)
            {
                keys.Add(new(Quantity.Covariance, at.Covariance(j, k), j, k));
                keys.Add(new(Quantity.Correlation, at.Correlation(j, k), j, k));
            }
        }

        for (int j = 0; options.Proxy && j < options.Y.Count; j++)
        {
            keys.Add(new(Quantity.ProxyScatter, -1, j));
        }

        if (options.Proxy && options.Y.Count > 1)
        {
            keys.Add(new(Quantity.ProxyScatter, -1));
        }

        keys.Add(new(Quantity.EffectiveRows, SolutionIndex.EffectiveRows));
        keys.Add(new(Quantity.KishRows, SolutionIndex.KishRows));
        return keys;
    }

    /// <summary>The quantile curves, which a step of their own fits.</summary>
    public static IEnumerable<CurveKey> OfQuantiles(FitOptions options) =>
        from response in Enumerable.Range(0, options.Y.Count)
        from quantity in (Quantity[])[Quantity.Quantile, Quantity.QuantileSlope]
        from place in Enumerable.Range(0, options.Quantiles?.Count ?? 0)
        select new CurveKey(quantity, -1, response, place);

    /// <summary>Puts the quantile curves, or their keys, before the two counts of rows that end a result.</summary>
    public static List<T> WithQuantiles<T>(IReadOnlyList<T> others, IEnumerable<T> quantiles) =>
        [.. others.SkipLast(2), .. quantiles, .. others.TakeLast(2)];

    private static List<CurveKey> OfResponse(int j, FitOptions options, SolutionIndex at)
    {
        List<CurveKey> keys = [new(Quantity.Mean, at.Mean(j), j), new(Quantity.Intercept, at.Intercept(j), j)];
        for (int a = 0; a < options.X.Count; a++)
        {
            keys.Add(new(Quantity.Slope, at.Slope(j, a), j, a));
        }

        if (options.FittedDegree > 1)
        {
            keys.Add(new(Quantity.Curvature, new PolynomialIndex(at).Curvature(j), j));
        }

        keys.Add(new(Quantity.Scatter, at.Scatter(j), j));
        if (options.HighestMoment > 0)
        {
            keys.Add(new(Quantity.Skewness, at.Skewness(j), j));
            keys.Add(new(Quantity.Kurtosis, at.Kurtosis(j), j));
        }

        for (int order = 2; order <= options.MomentOrder; order++)
        {
            keys.Add(new(Quantity.Moment, at.Moment(j, order), j, order));
        }

        return keys;
    }
}
