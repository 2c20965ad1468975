using System.Buffers;
using System.Runtime.CompilerServices;
using KllrGpu.Catalogs.Tables;
using KllrGpu.Catalogs.Text.Bytes;
using KllrGpu.Catalogs.Text.Layouts;

namespace KllrGpu.Catalogs.Text.Rows;

/// <summary>
/// Parses one block on the assumption that it starts a row. That fails only after a quoted line end, which the
/// previous block reveals, so a fault is kept rather than thrown until the blocks are back in order.
/// </summary>
internal sealed class BlockParser : IDisposable
{
    public const string TooLong = "the line is longer than the limit of 16 MiB";

    private readonly TextLayout _layout;
    private readonly FieldSplitter _splitter;
    private readonly CellReader[] _readers;
    private readonly double[][] _values;
    private int _rows;

    public BlockParser(TextLayout layout, IReadOnlyList<Field> fields, TextBlock block)
    {
        (_layout, Block) = (layout, block);
        _splitter = new FieldSplitter(layout.Dialect, block);
        _readers = new CellReader[fields.Count];
        _values = new double[fields.Count][];
        int feeds = block.Text.Count((byte)'\n');
        int returns = block.Text.Count((byte)'\r');
        for (int index = 0; index < fields.Count; index++)
        {
            _readers[index] = new CellReader(layout, fields[index]);
            _values[index] = ArrayPool<double>.Shared.Rent(feeds + returns);
        }

        Parse();
        Lines = (layout.Section.LineEnd == '\n' ? feeds : returns) - LinesIn(Rest);
        Rows = new ParsedRows(_values, _rows);
    }

    public TextBlock Block { get; }

    /// <summary>The rows, for the caller to dispose.</summary>
    public ParsedRows Rows { get; }

    /// <summary>The number of lines before <see cref="Rest"/>.</summary>
    public int Lines { get; }

    /// <summary>The text from the first row that was not read: one at fault, or with a quote still open.</summary>
    public ReadOnlySpan<byte> Rest => Block.Text[Stop..];

    /// <summary>What is wrong with the row at <see cref="Rest"/>, if anything.</summary>
    public string? Fault { get; private set; }

    /// <summary>Whether any row has a field that is not empty.</summary>
    public bool HasFilledRow { get; private set; }

    /// <summary>If the last such row is labelled as a total, the number of lines before it.</summary>
    public int? TotalLine { get; private set; }

    private int Stop { get; set; }

    public void Dispose() => Block.Dispose();

    private void Parse()
    {
        ReadOnlySpan<byte> text = Block.Text;
        int at = 0;
        int lastFilled = -1;
        int width = _layout.Width;
        for (; at < text.Length; at++)
        {
            if (TextBlock.IsLineEnd(text[at]))
            {
                continue;
            }

            int count = _splitter.Split(at);
            if (count == width && _splitter.End - at <= TextBlock.MaxLineBytes && ReadPlainRow())
            {
                _rows++;
                lastFilled = at;
            }
            else if (ReadOddRow(at, count))
            {
                _rows++;
                lastFilled = FirstContent(count).IsEmpty ? lastFilled : at;
            }
            else if (Fault is not null || count == FieldSplitter.Unfinished)
            {
                break;
            }

            at = _splitter.End;
        }

        Stop = at;
        HasFilledRow = lastFilled >= 0;
        if (HasFilledRow && Cell.IsTotalLabel(FirstContent(_splitter.Split(lastFilled))))
        {
            TotalLine = LinesIn(text[..lastFilled]);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private bool ReadPlainRow()
    {
        for (int index = 0; index < _readers.Length; index++)
        {
            if (!_readers[index].TryPlain(_splitter, out _values[index][_rows]))
            {
                return false;
            }
        }

        return _readers.Length > 0;
    }

    /// <summary>Returns whether the line is a row of data. If it is not, it is either harmless or a fault.</summary>
    [MethodImpl(MethodImplOptions.NoInlining)]
    private bool ReadOddRow(int start, int count)
    {
        if (count < 0 || _splitter.End - start > TextBlock.MaxLineBytes)
        {
            Fault = count switch
            {
                FieldSplitter.Unfinished => null,
                FieldSplitter.StrayQuote => "a quote is opened and not closed at the end of a field",
                _ => TooLong,
            };
            return false;
        }

        if (IsFiller(count) || (_readers.Length == 0 && RepeatsHeader(count)))
        {
            return false;
        }

        string? fault = count == _layout.Width ? null : Ragged(count);
        for (int index = 0; index < _readers.Length && fault is null; index++)
        {
            fault = _readers[index].Read(_splitter, out _values[index][_rows]);
        }

        Fault = fault is null || RepeatsHeader(count) ? null : fault;
        return fault is null;
    }

    /// <summary>A comment, a blank line, or the rule or code fence that closes a table.</summary>
    private bool IsFiller(int count)
    {
        for (int field = 0; field < count; field++)
        {
            if (!Cell.Trim(_splitter[field]).IsEmpty)
            {
                return count == 1
                    && (_splitter[0].SequenceEqual("```"u8) || (_layout.IsFixed && CdsLayout.IsRule(_splitter[0])));
            }
        }

        // A blank that has room for every column is how astropy and pandas write a row of missing values.
        return _layout.IsFixed ? _splitter[0].Length < _layout.LineBytes : count != _layout.Width || count == 1;
    }

    /// <summary>The content of the first field that has any.</summary>
    private ReadOnlySpan<byte> FirstContent(int count)
    {
        ReadOnlySpan<byte> content = [];
        for (int field = 0; field < count && content.IsEmpty; field++)
        {
            content = Cell.Content(_splitter[field]);
        }

        return content;
    }

    /// <summary>Files that were joined end to end have a header each.</summary>
    private bool RepeatsHeader(int count)
    {
        bool same = count == _layout.Width && count == _layout.Columns.Count && !FirstContent(count).IsEmpty;
        for (int field = 0; field < count && same; field++)
        {
            same = Cell.Decode(Cell.Content(_splitter[field])) is var name
                && (name == _layout.Columns[field].Name || name.Length == 0);
        }

        return same;
    }

    private string Ragged(int count)
    {
        string hint = (count < _layout.Width, _layout.Dialect.IsBlanks) switch
        {
            (true, true) => "The file may be truncated, or a missing value may need a mark such as nan",
            (true, false) => "The file may be truncated",
            (false, true) => "A value with a space in it needs quotes",
            (false, false) => "A value with the separator in it needs quotes",
        };
        return $"the row has {count} {(count == 1 ? "field" : "fields")}, but the table has {_layout.Width}. {hint}";
    }

    private int LinesIn(ReadOnlySpan<byte> text) => text.Count(_layout.Section.LineEnd);
}
