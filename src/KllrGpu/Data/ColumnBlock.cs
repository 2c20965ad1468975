namespace KllrGpu.Data;

/// <summary>A few rows of each requested column, as doubles: a reusable buffer that stays in cache.</summary>
internal sealed class ColumnBlock(int columns)
{
    public const int Capacity = 1024;

    private readonly double[] _own = new double[columns * Capacity];
    private readonly ReadOnlyMemory<double>[] _values = new ReadOnlyMemory<double>[columns];
    private readonly bool[] _selected = new bool[Capacity];
    private bool _filtered;

    public int Columns => _values.Length;

    public int Rows { get; private set; }

    /// <summary>Which rows passed the catalog's filter, or empty if it has none.</summary>
    public ReadOnlySpan<bool> Selected => _filtered ? _selected.AsSpan(0, Rows) : default;

    public ReadOnlyMemory<double> this[int column] => _values[column];

    /// <summary>Takes as many rows as fit, from <paramref name="start"/> within the chunk.</summary>
    public void Read(Chunk chunk, int start)
    {
        Rows = Math.Min(Capacity, chunk.Rows - start);
        _filtered = false;
        chunk.Read(start, this);
    }

    /// <summary>The space for a column's values, for a chunk to write. NaN marks a missing value.</summary>
    public Span<double> Fill(int column)
    {
        Memory<double> space = _own.AsMemory(column * Capacity, Rows);
        _values[column] = space;
        return space.Span;
    }

    /// <summary>Uses values where they lie. They must stay valid until the chunk's next read.</summary>
    public void Lend(int column, ReadOnlyMemory<double> values) => _values[column] = values[..Rows];

    /// <summary>The space for a filter's verdicts, for a chunk to write. Rejected rows keep their numbers.</summary>
    public Span<bool> Select()
    {
        _filtered = true;
        return _selected.AsSpan(0, Rows);
    }

    public void CopySelected(int column, List<double> destination)
    {
        ReadOnlySpan<double> values = _values[column].Span;
        for (int row = 0; row < values.Length; row++)
        {
            if (!_filtered || _selected[row])
            {
                destination.Add(values[row]);
            }
        }
    }
}
