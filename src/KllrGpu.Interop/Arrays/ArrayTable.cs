using KllrGpu.Catalogs;
using KllrGpu.Catalogs.Tables;
using KllrGpu.Data;
using KllrGpu.Interop.Calls;

namespace KllrGpu.Interop.Arrays;

/// <summary>Named numpy arrays as a file of one table, so that expressions and filters work on them.</summary>
internal sealed class ArrayTable : ITable, ITableFile
{
    private readonly Stored?[] _stored;

    public ArrayTable(Request[] columns)
    {
        _stored = Array.ConvertAll(columns, column => column.Has("values") ? new Stored(column) : null);
        Columns = [.. columns.Select((column, index) => Describe(column, _stored[index]?.Values))];
    }

    public string Name => "";

    public string Format => "numpy";

    public IReadOnlyList<ITable> Tables => [this];

    public IReadOnlyList<ColumnInfo> Columns { get; }

    /// <exception cref="CatalogException">The lengths differ.</exception>
    private long? CountRows(IReadOnlyList<Field> fields)
    {
        ColumnInfo[] used = [.. fields.Select(field => Columns[field.Column])];
        return Array.Find(used, column => column.Rows != used[0].Rows) is { } odd
            ? throw new CatalogException(
                $"Column '{odd.Name}' has {odd.Rows} rows, but '{used[0].Name}' has {used[0].Rows}.")
            : used.FirstOrDefault()?.Rows;
    }

    public IEnumerable<Chunk> Read(IReadOnlyList<Field> fields, int threads, CancellationToken cancellation)
    {
        long total = CountRows(fields) ?? 0;
        for (long first = 0; first < total; first += Chunk.PreferredRows)
        {
            cancellation.ThrowIfCancellationRequested();
            int rows = (int)Math.Min(Chunk.PreferredRows, total - first);
            yield return new Slice(_stored, fields, first, rows) { Progress = (double)(first + rows) / total };
        }
    }

    public void Dispose()
    {
    }

    private static ColumnInfo Describe(Request column, SharedArray? values) =>
        new(column.Text("name")!, values?.Type ?? "")
        {
            Shape = values is null ? [] : Array.ConvertAll(values.Shape[1..], length => checked((int)length)),
            Rows = values?.Shape[0],
            Unreadable = column.Text("unreadable"),
        };

    private sealed class Stored(Request column)
    {
        public SharedArray Values { get; } = new(column.Part("values"));

        public SharedArray? Mask { get; } = column.Has("mask") ? new(column.Part("mask")) : null;
    }

    private sealed class Slice : Chunk
    {
        private readonly (Stored Column, int Element, Memory<double>? Borrowed)[] _sources;
        private readonly long _first;

        public Slice(Stored?[] stored, IReadOnlyList<Field> fields, long first, int rows)
            : base(first, rows)
        {
            (_first, _sources) = (first, new (Stored, int, Memory<double>?)[fields.Count]);
            for (int i = 0; i < _sources.Length; i++)
            {
                (Stored column, int element) = (stored[fields[i].Column]!, fields[i].Element);
                Memory<double>? borrowed = column.Mask is null ? column.Values.Borrow(element, first, rows) : null;
                _sources[i] = (column, element, borrowed);
            }
        }

        public override void Read(int start, ColumnBlock block)
        {
            for (int i = 0; i < _sources.Length; i++)
            {
                (Stored column, int element, Memory<double>? borrowed) = _sources[i];
                if (borrowed is { } doubles)
                {
                    block.Lend(i, doubles[start..]);
                    continue;
                }

                Span<double> values = block.Fill(i);
                column.Values.Read(element, _first + start, values);
                column.Mask?.Blank(element, _first + start, values);
            }
        }
    }
}
