using System.Globalization;
using System.Text;

namespace KllrGpu.Catalogs.Npy;

/// <summary>
/// Parses the Python literals of a .npy header into strings, longs, bools, <c>object[]</c> for tuples,
/// <c>List&lt;object&gt;</c> for lists and dictionaries with string keys.
/// </summary>
internal sealed class PythonLiteral
{
    private const int MaxDepth = 64;

    private readonly string _text;
    private int _position;

    private PythonLiteral(string text) => _text = text;

    /// <exception cref="InvalidDataException">The text is not one such literal.</exception>
    public static object Parse(string text)
    {
        var parser = new PythonLiteral(text);
        object value = parser.Value(0);
        return text.AsSpan(parser._position).IsWhiteSpace() ? value : throw parser.Expected("the end");
    }

    private object Value(int depth)
    {
        if (depth > MaxDepth)
        {
            throw new InvalidDataException($"it is nested more than {MaxDepth} deep");
        }

        if (Take("{"))
        {
            var entries = new Dictionary<string, object>();
            Items("}", () => entries[Quoted()] = Take(":") ? Value(depth + 1) : throw Expected("':'"));
            return entries;
        }

        bool isList = Take("[");
        if (isList || Take("("))
        {
            List<object> items = [];
            Items(isList ? "]" : ")", () => items.Add(Value(depth + 1)));
            return isList ? items : items.ToArray();
        }

        return Take("True") ? true : Take("False") ? false : char.IsAsciiDigit(Peek()) ? Integer() : Quoted();
    }

    private void Items(string close, Action readItem)
    {
        while (!Take(close))
        {
            readItem();
            if (!Take(",") && Peek() != close[0])
            {
                throw Expected($"',' or '{close}'");
            }
        }
    }

    private long Integer()
    {
        int start = _position;
        while (char.IsAsciiDigit(Peek()))
        {
            _position++;
        }

        bool fits = long.TryParse(_text.AsSpan(start.._position), CultureInfo.InvariantCulture, out long value);

        // Python 2 ends a long integer with L, and starts a Unicode string with u.
        Take("L");
        return fits ? value : throw Expected("a smaller number");
    }

    private string Quoted()
    {
        Take("u");
        char quote = Take("'") ? '\'' : Take("\"") ? '"' : throw Expected("a value");
        var text = new StringBuilder();
        for (char next = Next(); next != quote; next = Next())
        {
            text.Append(next == '\\' ? Escaped() : next.ToString());
        }

        return text.ToString();
    }

    private string Escaped() => Next() switch
    {
        'n' => "\n",
        'r' => "\r",
        't' => "\t",
        'x' => CodePoint(2),
        'u' => CodePoint(4),
        'U' => CodePoint(8),
        var other => other.ToString(),
    };

    private string CodePoint(int digits)
    {
        string hex = string.Concat(Enumerable.Range(0, digits).Select(_ => Next()));
        return int.TryParse(hex, NumberStyles.AllowHexSpecifier, null, out int code) && Rune.IsValid(code)
            ? char.ConvertFromUtf32(code)
            : throw Expected("a character code");
    }

    private bool Take(string token)
    {
        while (char.IsWhiteSpace(Peek()))
        {
            _position++;
        }

        bool found = _text.AsSpan(_position).StartsWith(token);
        _position += found ? token.Length : 0;
        return found;
    }

    private char Peek() => _position < _text.Length ? _text[_position] : '\0';

    private char Next() => _position < _text.Length ? _text[_position++] : throw Expected("a closing quote");

    private InvalidDataException Expected(string what) => new($"expected {what} at character {_position + 1}");
}
