using System.Runtime.CompilerServices;
using KllrGpu.Catalogs.Binary;
using KllrGpu.Catalogs.Tables;
using KllrGpu.Catalogs.Text.Layouts;

namespace KllrGpu.Catalogs.Text.Rows;

/// <summary>Takes one number from each row.</summary>
internal sealed class CellReader
{
    private const int LongestShown = 60;

    private readonly TextColumn _column;
    private readonly int _index;
    private readonly int _element;
    private readonly bool _plain;
    private readonly bool _single;

    public CellReader(TextLayout layout, Field field)
    {
        (_column, _index, _element) = (layout.Columns[field.Column], field.Column, field.Element);
        _plain = _column is { Place: null, DecimalComma: false, Shape.Count: 0, Type: not "float16" };
        _single = _column.Type == "float32";
    }

    /// <summary>Reads a number in its usual form, from a column with no rules of its own.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public bool TryPlain(FieldSplitter row, out double value)
    {
        value = _plain ? row.QuickValue(_index) : double.NaN;
        bool read = !double.IsNaN(value) || (_plain && NumberText.TryPlain(row[_index], out value));
        value = _single ? (float)value : value;
        return read;
    }

    /// <summary>Reads any value, with NaN for a missing one. Returns what is wrong with it, or null.</summary>
    public string? Read(FieldSplitter row, out double value)
    {
        if (TryPlain(row, out value))
        {
            return null;
        }

        value = double.NaN;
        if (_column.Place is { } place && place.IsOverrun(row[0]))
        {
            return $"the value of column '{_column.Name}' runs beyond its bytes, {place.Start + 1} to {place.End}";
        }

        ReadOnlySpan<byte> content = Cell.Content(_column.Place is null ? row[_index] : _column.Place.In(row[0]));
        content = _column.Shape.Count > 0 && !content.IsEmpty ? Element(content) : content;
        if (!NumberText.TryPlain(content, out value) && !NumberText.TryAny(content, _column.DecimalComma, out value))
        {
            value = double.NaN;
            return Cell.IsMissing(content) || IsDeclaredMissing(content) ? null : Refusal(content);
        }

        if (_column.DecimalComma && NumberText.MayGroupThousands(content, (byte)'.'))
        {
            return $"{Holds(content)}, but the table has decimal commas, so the point may mark thousands. "
                + "Save the file without thousands separators";
        }

        value = value == _column.MissingValue ? double.NaN : NumberFormat.AsStored(value, _column.Type);
        return null;
    }

    private bool IsDeclaredMissing(ReadOnlySpan<byte> content) =>
        _column.MissingMark is { } mark && Cell.Decode(content) == mark;

    /// <summary>ECSV writes an array as JSON. A list of the wrong length is returned whole, and so refused.</summary>
    private ReadOnlySpan<byte> Element(ReadOnlySpan<byte> list)
    {
        if (list[0] != '[' || list.Count((byte)',') + 1 != _column.Elements)
        {
            return list;
        }

        for (int skipped = 0; skipped < _element; skipped++)
        {
            list = list[(list.IndexOf((byte)',') + 1)..];
        }

        return (list.IndexOf((byte)',') is >= 0 and var end ? list[..end] : list).Trim("[] "u8);
    }

    private string Refusal(ReadOnlySpan<byte> content) =>
        NumberText.TryAny(content, decimalComma: true, out _)
            ? $"{Holds(content)}, in which the comma may mark decimals or thousands. "
                + "Save the file with decimal points and without thousands separators"
            : $"{Holds(content)}, which is not a number. A missing value can be left empty or written as nan, "
                + "and a line that is not data can start with #";

    private string Holds(ReadOnlySpan<byte> content)
    {
        string shown = Cell.Decode(content[..Math.Min(content.Length, LongestShown)]);
        string printable = string.Concat(shown.Select(letter => char.IsControl(letter) ? '?' : letter));
        return $"column '{_column.Name}' holds '{printable}{(content.Length > LongestShown ? "..." : "")}'";
    }
}
