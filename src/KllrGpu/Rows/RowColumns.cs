using KllrGpu.Kernels;

namespace KllrGpu.Rows;

/// <summary>
/// The catalog's name for each column of a <see cref="Kernels.Model"/>, and then for any others in use.
/// </summary>
internal sealed record RowColumns(Model Model, IReadOnlyList<string> Names)
{
    /// <summary>The column whose value gives a row its key, if rows are resampled in clusters.</summary>
    public int? Cluster { get; init; }

    /// <summary>The column that divides the rows into subsets.</summary>
    public int? Split { get; init; }
}
