using KllrGpu.Results;

namespace KllrGpu.Fitting;

/// <summary>Why a debiased fit is still biased at a point.</summary>
internal enum BiasCause
{
    /// <summary>The relation has detail that no window with enough rows and distinct scales resolves.</summary>
    Relation,

    /// <summary>The point needs a narrower width than a stored summary serves.</summary>
    Summary,
}

/// <summary>The bias that a debiased fit has left at one point.</summary>
/// <param name="Cause">Why any is left.</param>
/// <param name="Curves">The means, slopes, scatters and correlations that show it, if any do.</param>
internal sealed record RemainingBias(BiasCause Cause, CurveKey[] Curves)
{
    /// <summary>
    /// Whether a curve of some responses is biased. Everything about a response rests on its mean and its slopes, and
    /// all else on its scatter too.
    /// </summary>
    public bool Affects(CurveKey key, IEnumerable<int> responses) => Curves.Any(biased => biased.Quantity switch
    {
        Quantity.Correlation => responses.Contains(biased.Response) && responses.Contains(biased.Other),
        Quantity.Scatter => responses.Contains(biased.Response)
            && key.Quantity is not (Quantity.Mean or Quantity.Intercept or Quantity.Slope or Quantity.Curvature),
        _ => responses.Contains(biased.Response),
    });
}
