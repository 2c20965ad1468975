using KllrGpu.Catalogs.Binary;

namespace KllrGpu.Catalogs.Parquet;

/// <summary>
/// One column of one row group, decoded a page at a time so that memory does not grow with the row group. Each record
/// is one value as a double, and a row of a list is several records.
/// </summary>
internal sealed class PageStore : RecordStore
{
    private static readonly NumberFormat Doubles = NumberFormat.Float(sizeof(double), !BitConverter.IsLittleEndian)!;

    private readonly BinaryFile _file;
    private readonly string _place;
    private readonly int _perRow;
    private readonly PageDecoder _decoder;
    private readonly Lazy<Directory> _directory;

    public PageStore(BinaryFile file, string place, ParquetColumn column, ColumnChunk chunk, int perRow)
        : base(sizeof(double))
    {
        _file = file;
        _place = place;
        _perRow = perRow;
        _decoder = new PageDecoder(file, column, chunk.Codec, perRow);
        _directory = new(() => file.Guard(place, () => ReadDirectory(chunk)));
    }

    /// <summary>The row of the group at which each page starts.</summary>
    public IEnumerable<long> PageRows => _directory.Value.FirstValues.Select(value => value / _perRow);

    /// <summary>One element of each row, for a row group that starts at <paramref name="firstRow"/>.</summary>
    public IStoredColumn Element(int element, long firstRow) => new ElementColumn(this, element, firstRow);

    public override RecordRun Load(long row, long end)
    {
        (List<long> firstValues, List<PageHeader> pages, double[] dictionary) = _directory.Value;
        int index = firstValues.BinarySearch(row) is var found && found >= 0 ? found : ~found - 1;
        PooledBytes values = _file.Guard(_place, () => _decoder.ReadData(pages[index], firstValues[index], dictionary));
        return new BufferRun(values, firstValues[index], pages[index].Values);
    }

    private Directory ReadDirectory(ColumnChunk chunk)
    {
        var directory = new Directory([], [], []);
        for (long offset = chunk.Offset, values = 0; values < chunk.Values;)
        {
            PageHeader page = PageHeader.Read(_file, offset);
            if (page.Type == PageType.Dictionary)
            {
                Damage.Unless(offset == chunk.Offset, "the pages hold fewer values than the footer states");
                directory = directory with { Dictionary = _decoder.ReadDictionary(page) };
            }
            else if (page.Type != PageType.Index && page.Values > 0)
            {
                Damage.Unless(page.Type is PageType.Data or PageType.DataV2, "a page is of no known type");
                directory.FirstValues.Add(values);
                directory.Pages.Add(page);
                values += page.Values;
                Damage.Unless(values <= chunk.Values, "the pages hold more values than the footer states");
            }

            offset = page.DataOffset + page.StoredBytes;
        }

        return directory;
    }

    private sealed record Directory(List<long> FirstValues, List<PageHeader> Pages, double[] Dictionary);

    private sealed class ElementColumn(PageStore store, int element, long firstRow) : IStoredColumn
    {
        public int Granule => 1;

        public void Read(long row, long end, Span<double> values, RecordCache cache)
        {
            int perRow = store._perRow;
            for (long value = ((row - firstRow) * perRow) + element; !values.IsEmpty;)
            {
                RecordRun run = cache.Find(store, value, long.MaxValue);
                int rows = (int)Math.Min(values.Length, (run.EndRow - value + perRow - 1) / perRow);
                int start = (int)(value - run.FirstRow) * sizeof(double);
                Doubles.Decode(run.Bytes[start..], perRow * sizeof(double), values[..rows]);
                values = values[rows..];
                value += (long)rows * perRow;
            }
        }
    }
}
