using KllrGpu.Rows;

namespace KllrGpu.Quantiles;

/// <summary>The columns that the quantiles of one response need.</summary>
internal readonly ref struct ResponseRows(
    ReadOnlySpan<double> scales, ReadOnlySpan<double> responses, ReadOnlySpan<double> weights)
{
    public ResponseRows(RowBatch rows, Model model, int response)
        : this(rows[0], rows[model.ResponseColumn(response)], model.Weights > 0 ? rows[model.WeightColumn] : [])
    {
    }

    public ReadOnlySpan<double> Scales { get; } = scales;

    public ReadOnlySpan<double> Responses { get; } = responses;

    /// <summary>Empty if rows have none.</summary>
    public ReadOnlySpan<double> Weights { get; } = weights;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public LooseRow Row(int row, ulong key) =>
        new(Scales[row], Responses[row], Weights.IsEmpty ? 1 : Weights[row], GroupCounts.GroupOf(key));
}
