using KllrGpu.Catalogs;
using KllrGpu.Catalogs.Tables;
using KllrGpu.Interop.Calls;

namespace KllrGpu.Interop.Arrays;

/// <summary>A column from Python, or some rows of one: its numbers, its text or both, and any mask.</summary>
internal sealed class SharedColumn(Request column)
{
    private readonly SharedArray? _values = column.Has("values") ? new(column.Part("values")) : null;
    private readonly SharedTexts? _texts = column.Has("text") ? new(column.Part("text")) : null;
    private readonly SharedArray? _mask = column.Has("mask") ? new(column.Part("mask")) : null;

    /// <summary>Whether its arrays are only a sample, and Python reads its rows as they are asked for.</summary>
    public bool IsStreamed { get; } = column.Has("rows");

    public ColumnInfo Describe()
    {
        SharedArray? cells = _values ?? _texts?.Cells;
        return new(column.Text("name")!, _values?.Type ?? (_texts is null ? "" : "text"))
        {
            Shape = cells is null ? [] : Array.ConvertAll(cells.Shape[1..], length => checked((int)length)),
            Rows = column.Whole("rows") ?? cells?.Shape[0],
            Unreadable = column.Text("unreadable"),
            Cells = _texts is not null ? CellKind.Text
                : cells is { IsLongInteger: true } ? CellKind.LongInteger
                : CellKind.Number,
        };
    }

    /// <summary>Some rows as memory, if they can be used as they lie.</summary>
    public Memory<double>? Borrow(Field field, long firstRow, int rows) =>
        _mask is null && field.Coder is null ? Values().Borrow(field.Element, firstRow, rows) : null;

    public void Read(Field field, long firstRow, Span<double> values)
    {
        if (field.Coder is null)
        {
            Values().Read(field.Element, firstRow, values);
        }
        else if (_texts is null)
        {
            Values().Read(field.Element, firstRow, values, field.Coder);
        }
        else
        {
            _texts.Read(field.Element, firstRow, values, field.Coder);
        }

        _mask?.Blank(field.Element, firstRow, values);
    }

    /// <summary>A streamed column of text may spell numbers in its sample, and words further on.</summary>
    private SharedArray Values() => _values
        ?? throw new CatalogException($"Column '{column.Text("name")}' cannot be read: {column.Text("unreadable")}.");
}
