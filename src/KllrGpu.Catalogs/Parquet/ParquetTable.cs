using KllrGpu.Catalogs.Binary;
using KllrGpu.Catalogs.Tables;
using KllrGpu.Data;

namespace KllrGpu.Catalogs.Parquet;

/// <summary>The table of a Parquet file. A list that is equally long in every row is a vector column.</summary>
internal sealed class ParquetTable : ITable
{
    // Pages of different columns need not start at the same rows, and one that straddles a cut is decoded twice.
    private const int RowsBeforeCut = 1 << 20;
    private const int MaxListLength = 1 << 24;

    private readonly BinaryFile _file;
    private readonly ParquetFooter _footer;
    private readonly long _rows;

    public ParquetTable(BinaryFile file)
    {
        _file = file;
        _footer = file.Guard("footer", () => ParquetFooter.Read(file));
        _rows = file.Guard("footer", () => _footer.Groups.Sum(group => group.Rows));
        Columns = [.. _footer.Columns.Select(Describe)];
    }

    public string Name => "";

    public IReadOnlyList<ColumnInfo> Columns { get; }

    public IEnumerable<Chunk> Read(IReadOnlyList<Field> fields, int threads, CancellationToken cancellation)
    {
        long first = 0;
        foreach ((int number, RowGroup group) in _footer.Groups.Index().Where(group => group.Item.Rows > 0))
        {
            Dictionary<int, PageStore> stores = fields.Select(field => field.Column).Distinct()
                .ToDictionary(column => column, column => Open(number, column));
            IStoredColumn[] columns = [.. fields.Select(field => stores[field.Column].Element(field.Element, first))];
            IEnumerable<long> seams = group.Rows > 2 * RowsBeforeCut && fields.Count > 0
                ? stores[fields[0].Column].PageRows
                : [];
            long start = 0;
            foreach (long seam in seams.Append(group.Rows))
            {
                while (seam - start >= (seam == group.Rows ? 1 : RowsBeforeCut))
                {
                    cancellation.ThrowIfCancellationRequested();
                    int rows = (int)Math.Min(seam - start, 1 << 30);
                    double progress = (double)(first + start + rows) / _rows;
                    yield return new StoredChunk(columns, first + start, rows) { Progress = progress };
                    start += rows;
                }
            }

            first += group.Rows;
        }
    }

    private PageStore Open(int group, int column)
    {
        ColumnInfo info = Columns[column];
        string place = $"column '{info.Name}', row group {group}";
        return info.Unreadable is { } reason
            ? throw _file.Fault(place, reason)
            : new PageStore(
                _file,
                place,
                _footer.Columns[column],
                _footer.Groups[group].Chunks[column]!.Value,
                perRow: info.Shape is [int length] ? length : 1);
    }

    private ColumnInfo Describe(ParquetColumn column, int index)
    {
        ColumnInfo info = column.Member.Info.With(rows: _rows);
        RowGroup[] groups = [.. _footer.Groups.Where(group => group.Rows > 0)];
        long length = column.Lists > 0 && groups is [{ } first, ..]
            ? (first.Chunks[index]?.Values ?? 0) / first.Rows
            : 1;
        string? problem = column.Lists > 1
            ? "its rows hold lists of lists"
            : groups.Select(group => Problem(group.Chunks[index], group.Rows)).FirstOrDefault(text => text is not null);
        return (info.Unreadable ?? problem) is { } reason ? info.With(unreadable: reason)
            : column.Lists > 0 ? info.With(shape: [(int)length])
            : info;

        string? Problem(ColumnChunk? found, long rows) => found switch
        {
            null => "its values are encrypted, or lie in another file",
            { Codec: var codec } when !Codecs.IsSupported(codec) => $"its compression ({codec}) is not supported",
            { Values: var values } when length is > 0 and <= MaxListLength && values == (Int128)rows * length => null,
            _ when column.Lists > 0 => "its rows hold lists of varying length",
            _ => "the file is corrupt: the column has more or fewer values than there are rows",
        };
    }
}
