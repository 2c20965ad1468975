using KllrGpu.Backends;
using KllrGpu.Rows;
using KllrGpu.Sums;

namespace KllrGpu.Methods;

/// <summary>A way to get the sums of windows.</summary>
internal interface IMethod
{
    /// <summary>The memory that it needs for each realization of a batch, beside the sums that it returns.</summary>
    long BytesPerRealization { get; }

    /// <summary>The realizations to sum at a time, if memory allows.</summary>
    int PreferredBatch { get; }

    /// <summary>Whether each batch of realizations takes a reading of the rows.</summary>
    bool ResamplesRows { get; }

    /// <summary>The multiply-adds of resampling its groups once, or 0 if it has none.</summary>
    long GroupWork => 0;

    /// <summary>
    /// The sums of each point, as [point, sum, realization]. Points that name their own realization must name one of
    /// the last batch.
    /// </summary>
    Task<double[]> Sum(IBackend backend, Frames points, Realizations realizations);

    /// <summary>The rows behind the sums, unless they are gone.</summary>
    RowSource? Rows { get; }

    /// <summary>
    /// Shows enough of the rows' scales to tell whether any is near a point, and adds up what is marked.
    /// </summary>
    Task<double[]> Mark(int points, Action<ReadOnlySpan<double>, double[]> mark);

    /// <summary>The scales of those rows that are at hand without a pass.</summary>
    double[] KnownScales();

    /// <summary>A source of other sums of the same rows as given, or null if those would take a reading.</summary>
    IMethod? For(SumLayout other);

    /// <summary>The same method on one rank by itself, or null if its realizations take the rows of all.</summary>
    IMethod? Alone() => null;

    /// <summary>Sums and solves. Every rank gets the same bits.</summary>
    async Task<double[]> Solve(IBackend backend, SumLayout layout, Frames points, Realizations realizations)
    {
        double[] solutions = await SumAndSolve(backend, layout, points, realizations)
            ?? backend.Solve(layout, points, realizations, await Sum(backend, points, realizations));
        return Rows?.Whole.Agreed(solutions) ?? solutions;
    }

    /// <summary>This rank's solutions, or null unless the backend gains by keeping the sums to itself.</summary>
    Task<double[]?> SumAndSolve(IBackend backend, SumLayout layout, Frames points, Realizations realizations) =>
        Task.FromResult<double[]?>(null);
}
