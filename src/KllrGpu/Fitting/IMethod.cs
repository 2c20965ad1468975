using KllrGpu.Backends;
using KllrGpu.Sums;

namespace KllrGpu.Fitting;

/// <summary>A way to get the sums of windows.</summary>
internal interface IMethod
{
    /// <summary>The memory that it needs for each realization of a batch, beside the sums that it returns.</summary>
    long BytesPerRealization { get; }

    /// <summary>The realizations to sum at a time, if memory allows.</summary>
    int PreferredBatch { get; }

    /// <summary>
    /// The sums of each point, as [point, sum, realization]. Points that name their own realization must name one of
    /// the last batch.
    /// </summary>
    double[] Sum(IBackend backend, Frames points, Realizations realizations);

    /// <summary>Shows enough of the rows' scales to tell whether any is near a point.</summary>
    void VisitScales(Action<ReadOnlySpan<double>> visit);
}
