using KllrGpu.Catalogs.Binary;

namespace KllrGpu.Catalogs.Hdf5.Storage;

/// <summary>Stretches of other columns, in ascending order, with a fill value in the gaps.</summary>
internal sealed class StitchedColumn(StitchedColumn.Piece[] pieces, double fill) : IStoredColumn
{
    private readonly long[] _endRows = [.. pieces.Select(piece => piece.EndRow)];

    public int Granule { get; } = pieces.Select(piece => piece.Source.Granule).DefaultIfEmpty(1).Max();

    public void Read(long row, long end, Span<double> values, RecordCache cache)
    {
        values.Fill(fill);
        int found = Array.BinarySearch(_endRows, row);
        foreach (Piece piece in pieces.AsSpan(found >= 0 ? found + 1 : ~found))
        {
            long first = Math.Max(row, piece.FirstRow);
            long count = Math.Min(row + values.Length, piece.EndRow) - first;
            if (count <= 0)
            {
                break;
            }

            long shift = piece.SourceRow - piece.FirstRow;
            Span<double> part = values.Slice((int)(first - row), (int)count);
            piece.Source.Read(first + shift, Math.Min(end, piece.EndRow) + shift, part, cache);
        }
    }

    /// <summary>Rows that come from another column, starting at its row <paramref name="SourceRow"/>.</summary>
    internal sealed record Piece(long FirstRow, long Rows, IStoredColumn Source, long SourceRow)
    {
        public long EndRow => FirstRow + Rows;
    }
}
