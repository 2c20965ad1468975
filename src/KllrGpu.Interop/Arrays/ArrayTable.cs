using KllrGpu.Catalogs;
using KllrGpu.Catalogs.Tables;
using KllrGpu.Data;
using KllrGpu.Interop.Calls;

namespace KllrGpu.Interop.Arrays;

/// <summary>Named columns from Python as a file of one table, so that expressions and filters work on them.</summary>
internal sealed class ArrayTable : ITable, ITableFile
{
    private readonly Request _table;
    private readonly SharedColumn[] _columns;

    public ArrayTable(Request table)
    {
        _table = table;
        _columns = Array.ConvertAll(table.Parts("columns"), column => new SharedColumn(column));
        Columns = Array.ConvertAll(_columns, column => column.Describe());
    }

    public string Name => "";

    public string Format => "numpy";

    public IReadOnlyList<ITable> Tables => [this];

    public IReadOnlyList<ColumnInfo> Columns { get; }

    /// <summary>The length of the columns in use. Python gives no length for the others.</summary>
    public long Rows => Columns.Max(column => column.Rows) ?? 0;

    public IEnumerable<Chunk> Read(IReadOnlyList<Field> fields, int threads, CancellationToken cancellation)
    {
        long total = CountRows(fields) ?? 0;
        int most = _table.Count("block_rows") ?? Chunk.PreferredRows;
        for (long first = 0; first < total; first += most)
        {
            cancellation.ThrowIfCancellationRequested();
            yield return new Slice(this, fields, first, (int)Math.Min(most, total - first));
        }
    }

    public void Dispose()
    {
    }

    /// <exception cref="CatalogException">The lengths differ.</exception>
    private long? CountRows(IReadOnlyList<Field> fields)
    {
        ColumnInfo[] used = [.. fields.Select(field => Columns[field.Column])];
        return Array.Find(used, column => column.Rows != used[0].Rows) is { } odd
            ? throw new CatalogException(
                $"Column '{odd.Name}' has {odd.Rows} rows, but '{used[0].Name}' has {used[0].Rows}.")
            : used.FirstOrDefault()?.Rows;
    }

    /// <summary>
    /// Streamed columns are fetched by the thread that reads the slice. One that waits its turn, or that a checkpoint
    /// skips, therefore takes neither memory nor time.
    /// </summary>
    private sealed class Slice(ArrayTable table, IReadOnlyList<Field> fields, long first, int rows) : Chunk(first, rows)
    {
        private Source[]? _sources;
        private Answer? _fetched;

        public override void Read(int start, ColumnBlock block)
        {
            _sources ??= Open();
            for (int i = 0; i < _sources.Length; i++)
            {
                if (_sources[i].Borrowed is { } doubles)
                {
                    block.Lend(i, doubles[start..]);
                }
                else
                {
                    _sources[i].Column.Read(fields[i], _sources[i].FirstRow + start, block.Fill(i));
                }
            }
        }

        public override void Dispose()
        {
            _fetched?.Dispose();
            (_sources, _fetched) = (null, null);
            base.Dispose();
        }

        private Source[] Open()
        {
            List<long> streamed = [];
            foreach (Field field in fields)
            {
                if (table._columns[field.Column].IsStreamed && !streamed.Contains(field.Column))
                {
                    streamed.Add(field.Column);
                }
            }

            Request[] blocks = streamed is [] ? [] : Fetch(streamed);
            var sources = new Source[fields.Count];
            for (int i = 0; i < sources.Length; i++)
            {
                int block = streamed.IndexOf(fields[i].Column);
                SharedColumn column = block < 0 ? table._columns[fields[i].Column] : new(blocks[block]);
                long from = block < 0 ? FirstRow : 0;
                sources[i] = new Source(column, from, column.Borrow(fields[i], from, Rows));
            }

            return sources;
        }

        private Request[] Fetch(List<long> columns)
        {
            _fetched = table._table.Ask("read", question =>
            {
                question.Wholes("places", columns);
                question.Whole("start", FirstRow);
                question.Whole("stop", FirstRow + Rows);
            });
            return _fetched.Values.Parts("columns");
        }
    }

    private sealed record Source(SharedColumn Column, long FirstRow, Memory<double>? Borrowed);
}
