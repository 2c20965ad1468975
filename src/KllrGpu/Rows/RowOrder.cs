namespace KllrGpu.Rows;

/// <summary>
/// The segments of a batch, and the place that each row must move to before they hold. The moving is left to the
/// backend, since it costs a GPU almost nothing.
/// </summary>
internal sealed class RowOrder
{
    private RowBatch? _sorted;

    public Segment[] Segments { get; set; } = [];

    /// <summary>The place of each row, or nothing if they stay where they are.</summary>
    public ReadOnlyMemory<int> Places { get; set; }

    /// <summary>The rows in this order, which are valid until the next call.</summary>
    public RowBatch Apply(RowBatch rows)
    {
        if (Places.IsEmpty)
        {
            return rows;
        }

        _sorted = _sorted?.Capacity >= rows.Count ? _sorted : new RowBatch(rows.Columns, rows.Capacity);
        _sorted.Count = rows.Count;
        Move<ulong>(rows.Keys, _sorted.Keys);
        for (int column = 0; column < rows.Columns; column++)
        {
            Move<double>(rows[column], _sorted[column]);
        }

        return _sorted;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Move<T>(ReadOnlySpan<T> from, Span<T> to)
    {
        ReadOnlySpan<int> places = Places.Span;
        for (int row = 0; row < places.Length; row++)
        {
            to[places[row]] = from[row];
        }
    }
}
