using System.Globalization;
using KllrGpu.Catalogs.Tables;

namespace KllrGpu.Catalogs.Expressions;

/// <summary>
/// Takes symbols, numbers and columns from an expression. The text cannot be cut into tokens in advance, because what
/// counts as one depends on the table: <c>u-g</c>, <c>T/|U|</c> and <c>3.6mag</c> are all names.
/// </summary>
/// <param name="text">The expression.</param>
/// <param name="names">The table's columns.</param>
/// <param name="option">The option to blame for a fault, if it is known.</param>
internal sealed class ExpressionScanner(string text, ColumnNames names, string? option)
{
    private int _at;

    public bool AtEnd => Rest.IsEmpty;

    /// <summary>The column that what comes next is compared with, if there is one. It improves a message.</summary>
    public ColumnInfo? Compared { get; set; }

    private ReadOnlySpan<char> Rest
    {
        get
        {
            _at = text.Length - text.AsSpan(_at).TrimStart().Length;
            return text.AsSpan(_at);
        }
    }

    /// <summary>Takes an operator or a whole keyword, if it is next.</summary>
    public bool Take(string symbol)
    {
        ReadOnlySpan<char> rest = Rest;
        bool found = rest.StartsWith(symbol, StringComparison.OrdinalIgnoreCase)
            && (!char.IsLetter(symbol[0]) || WordLength(rest) == symbol.Length);
        _at += found ? symbol.Length : 0;
        return found;
    }

    /// <summary>Takes a symbol that may open an operand, unless it is the start of a column's name.</summary>
    public bool TakeOpening(string symbol) => names.LongestPrefix(Rest) <= symbol.Length && Take(symbol);

    /// <summary>Takes a function's name and its opening bracket, unless they are part of a column's name.</summary>
    public bool TakeCall(string function)
    {
        int start = _at;
        bool found = TakeOpening(function) && Take("(");
        _at = found ? _at : start;
        return found;
    }

    public void Expect(string symbol)
    {
        if (!Take(symbol))
        {
            throw Unexpected($"'{symbol}'");
        }
    }

    /// <summary>Takes a number, unless a longer name starts here or the whole text is a name.</summary>
    /// <returns>The nearest double, and the exact value too if it is written as an integer.</returns>
    public (double Value, Int128? Whole)? TakeNumber()
    {
        ReadOnlySpan<char> rest = Rest;
        int length = WordLength(rest);
        if (length == 0 || !(char.IsAsciiDigit(rest[0]) || rest[0] == '.'))
        {
            return null;
        }

        if (rest[length - 1] is 'e' or 'E' && rest[length..] is ['+' or '-', .. var exponent])
        {
            length += 1 + WordLength(exponent);
        }

        int name = names.LongestPrefix(rest);
        if (name > length
            || name == text.AsSpan().Trim().Length
            || !double.TryParse(rest[..length], NumberStyles.Float, CultureInfo.InvariantCulture, out double value))
        {
            return null;
        }

        _at += length;
        bool isWhole = Int128.TryParse(rest[..length], NumberStyles.None, CultureInfo.InvariantCulture, out var whole);
        return (value, isWhole ? whole : null);
    }

    /// <summary>Takes text in quotes, unless a column's name starts here. A doubled quote stands for one.</summary>
    public string? TakeText()
    {
        if (Rest is not [('\'' or '"') and var quote, ..] || names.LongestPrefix(Rest) > 0)
        {
            return null;
        }

        List<string> parts = [];
        while (_at < text.Length && text[_at] == quote)
        {
            int close = text.IndexOf(quote, _at + 1);
            parts.Add(close >= 0 ? text[(_at + 1)..close] : throw Fault("a quote is not closed"));
            _at = close + 1;
        }

        return string.Join(quote, parts);
    }

    /// <summary>Takes a column's name, and its index if it holds several values per row.</summary>
    public Field TakeField()
    {
        string name = TakeName();
        List<int> found = names.Find(name);
        if (found.Count != 1)
        {
            throw found.Count == 0 ? Unknown(name) : Ambiguous(name, found);
        }

        ColumnInfo column = names.Columns[found[0]];
        long elements = 1;
        foreach (int axis in column.Shape)
        {
            elements *= axis;
        }

        int? element = Take("[") ? TakeIndex() : null;
        bool valid = element is null ? elements == 1 : column.Shape.Count > 0 && element < elements;
        return valid || column.Unreadable is not null
            ? new Field(found[0], element ?? 0) { ByPlace = names.IsPlace(name) }
            : throw Fault(column.Shape.Count == 0
                ? $"'{column.Name}' holds one value per row, so it takes no index"
                : $"'{column.Name}' holds {elements} values per row. "
                    + $"Choose one, from {column.Name}[0] to {column.Name}[{elements - 1}]");
    }

    public OptionException Fault(string cause) => new(option, $"In '{Shorten(text)}': {cause}.");

    public OptionException Unexpected(string wanted) =>
        Fault(AtEnd ? $"{wanted} is missing at the end" : $"expected {wanted} before '{Shorten(Rest)}'");

    private static string Shorten(ReadOnlySpan<char> part) => part.Length > 200 ? $"{part[..200]}..." : $"{part}";

    private static int WordLength(ReadOnlySpan<char> part)
    {
        int length = 0;
        while (length < part.Length && ColumnNames.IsWordPart(part[length]))
        {
            length++;
        }

        return length;
    }

    private string TakeName()
    {
        if (TakeOpening("`"))
        {
            int close = text.IndexOf('`', _at);
            string quoted = close >= 0 ? text[_at..close] : throw Fault("a backtick is not closed");
            _at = close + 1;
            return quoted;
        }

        // HDF5 tools print paths with a leading slash.
        if (Rest is ['/', .. var path] && names.LongestPrefix(Rest) == 0 && names.LongestPrefix(path) > 0)
        {
            _at++;
        }

        int length = names.LongestPrefix(Rest);
        _at += length > 0 ? length : throw NoName();
        string name = text[(_at - length).._at];

        // Letter case tells bands apart: among u, b and U-B, the text u-b may well be a difference.
        return names.Find(name, anyCase: false).Count == 0 && names.ExactNameIn(name) is { } part
            ? throw Fault(
                $"'{name}' may mean the column '{names.Columns[names.Find(name)[0]].Name}', or use the column "
                + $"'{part}'. Type the first in its own letter case, or the second as `{part}`")
            : name;
    }

    private int TakeIndex()
    {
        int length = WordLength(Rest);
        if (!int.TryParse(Rest[..length], NumberStyles.None, CultureInfo.InvariantCulture, out int index))
        {
            throw Unexpected("an index, counted from 0,");
        }

        _at += length;
        Expect("]");
        return index;
    }

    private OptionException NoName()
    {
        ReadOnlySpan<char> rest = Rest;
        int length = WordLength(rest);
        if (length > 0 && rest[length..] is ['(', ..])
        {
            return Fault(rest[..length] is "log"
                ? "'log' may mean either base. Write log10 or ln"
                : $"'{rest[..length]}' is no column and no function. "
                    + "The functions are log10, ln, sqrt, abs, exp, min, max and if");
        }

        if (length == 0 && rest is not ['/', _, ..])
        {
            return Unexpected("a column or a number");
        }

        // A slash may be a division or part of a path, so it belongs to the name only where names have slashes.
        bool paths = names.Columns.Any(column => column.Name.Count('/') > 0 && column.Name.All(IsPathPart));
        while ((paths || length == 0) && rest[length..] is ['/', .. var tail] && WordLength(tail) > 0)
        {
            length += 1 + WordLength(tail);
        }

        return Unknown(rest[..Math.Max(1, length)].ToString());

        static bool IsPathPart(char letter) => letter == '/' || ColumnNames.IsWordPart(letter);
    }

    private OptionException Unknown(string name)
    {
        string hint = Compared?.Cells == CellKind.Text
            ? $"To compare with text, put it in quotes, as in \"{Compared.Name} == '{Shorten(name)}'\"."
            : names.Note + Suggestions.For(name, names.Columns);
        if (names.Columns is [{ Unreadable: { } reason } only])
        {
            hint += $" '{only.Name}' cannot be read: {reason.TrimEnd('.')}.";
        }

        return new(option, $"There is no column '{Shorten(name)}' in {names.Place}. {hint}");
    }

    private KllrException Ambiguous(string name, List<int> found) =>
        names.Columns[found[0]].Name == name
            ? new CatalogException(
                $"{names.Place}: columns {found[0] + 1} and {found[1] + 1} are both named '{name}'. "
                + $"Pick one by its place, as {ColumnNames.ByPlace(found[0])} or {ColumnNames.ByPlace(found[1])}.")
            : Fault($"'{name}' may mean '{string.Join("' or '", found.Select(index => names.Columns[index].Name))}'. "
                + "Type it in the same letter case");
}
