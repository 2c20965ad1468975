namespace KllrGpu.Plots.Panels;

/// <summary>
/// Reads the markup of a label. Between dollar signs it follows LaTeX's mathematics. Outside them every character
/// stands for itself, apart from commands and from scripts in braces, so that a name such as log_mass is safe.
/// </summary>
internal sealed class Markup
{
    /// <summary>Deeper groups are shown as they were typed, so that no label can exhaust the stack.</summary>
    private const int MostDepth = 32;

    private const string ThinSpace = LatexSymbols.ThinSpace;

    private readonly string _text;
    private readonly List<Run> _runs = [];
    private int _at;
    private int _depth;

    /// <summary>So many runs take no more letters, since an argument starts a run of its own.</summary>
    private int _sealed;

    private Markup(string text) => _text = text;

    private char Next => _at < _text.Length ? _text[_at] : '\0';

    /// <summary>The last character so far, or a space at the start.</summary>
    private char Last => _runs.Count > 0 ? _runs[^1].Text[^1] : ' ';

    /// <summary>The runs of a text, which must hold no control characters.</summary>
    public static IEnumerable<Run> Read(string text)
    {
        var markup = new Markup(text);
        markup.ReadUntil('\0', new Style(Script.Normal));
        return markup._runs;
    }

    /// <summary>Reads up to a closing character, and takes that too.</summary>
    private void ReadUntil(char close, Style style)
    {
        _depth++;
        while (Next != close && Next != '\0')
        {
            style = ReadItem(style);
        }

        _depth--;
        if (Next != close)
        {
            AddUnknown(close == '}' ? "{" : "$", style);
        }

        _at = Math.Min(_at + 1, _text.Length);
    }

    /// <summary>Reads a character, a group, a script or a command, and returns the style of what follows.</summary>
    private Style ReadItem(Style style)
    {
        char letter = _text[_at++];
        switch (letter)
        {
            case '\\' or '{' or '_' or '^' or '$' when _depth > MostDepth:
                AddUnknown($"{letter}", style);
                break;
            case '\\':
                return ReadCommand(style);
            case '$' when !style.IsMath && IsAhead('$'):
                ReadUntil('$', style with { IsMath = true, IsUpright = false });
                break;
            case '$' when style.IsMath || _text.Contains('{'):
            case '}' when style.IsMath:
                AddUnknown($"{letter}", style);
                break;
            case '{' when style.IsMath || (Next == '\\' && IsAhead('}')):
                ReadUntil('}', style);
                break;
            case '_' or '^' when style.IsMath || (Next == '{' && IsAhead('}')):
                ReadScripts(letter, style);
                break;
            case ' ' when style.IsMath:
                break;
            default:
                string whole = char.IsHighSurrogate(letter) ? $"{letter}{_text[_at++]}" : $"{letter}";
                AddSymbol(style.IsMath ? LatexSymbols.InMath(whole) : whole, style);
                break;
        }

        return style;
    }

    private bool IsAhead(char letter) => _text.IndexOf(letter, _at) >= 0;

    private void ReadScripts(char mark, Style style)
    {
        ReadScript(mark);
        char other = mark == '_' ? '^' : '_';
        if (_text.AsSpan(_at).StartsWith(style.IsMath ? $"{other}" : $"{other}{{"))
        {
            (int first, _at) = (_runs.Count, _at + 1);
            ReadScript(other);
            if (first < _runs.Count && style.Script == Script.Normal)
            {
                _runs[first] = _runs[first] with { IsStacked = true };
            }
        }

        void ReadScript(char kind) =>
            ReadArgument(style with { Script = kind == '_' ? style.Script.Lowered() : style.Script.Raised() });
    }

    /// <summary>Reads a group in braces, or else one item, and returns the place of its first run.</summary>
    private int ReadArgument(Style style)
    {
        SkipSpaces();
        (int first, _sealed) = (_runs.Count, _runs.Count);
        _depth++;
        if (Next == '{')
        {
            _at++;
            ReadUntil('}', style);
        }
        else if (Next is not ('\0' or '$' or '}'))
        {
            ReadItem(style);
        }

        _depth--;
        return first;
    }

    private Style ReadCommand(Style style)
    {
        int start = _at;
        while (char.IsAsciiLetter(Next))
        {
            _at++;
        }

        _at += _at == start && Next != '\0' && char.IsAscii(Next) ? 1 : 0;
        string name = _text[start.._at];
        if (Restyled(name, style) is { } restyled)
        {
            if (name.Length > 3)
            {
                ReadArgument(restyled);
                return style;
            }

            // A short name, such as rm, is a switch that lasts to the end of its group.
            SkipSpaces();
            return restyled;
        }

        if (LatexSymbols.Of(name) is { } symbol)
        {
            AddSymbol(symbol, style);
        }
        else if (LatexSymbols.AccentOf(name) is { } accent)
        {
            ReadAccented(accent, style);
        }
        else
        {
            ReadConstruct(name, style);
        }

        return style;
    }

    private static Style? Restyled(string command, Style style) => command switch
    {
        "rm" or "sf" or "tt" or "mathrm" or "mathsf" or "mathtt" or "operatorname" => style with { IsUpright = true },
        "text" or "textrm" or "textsf" or "texttt" or "mbox" => style with { IsMath = false, IsUpright = true },
        "it" or "mathit" => style with { IsUpright = false },
        "textit" or "emph" => style with { IsMath = false, IsUpright = false },
        "bf" or "mathbf" => style with { IsBold = true, IsUpright = true },
        "textbf" => style with { IsBold = true, IsMath = false, IsUpright = true },
        "boldsymbol" => style with { IsBold = true },
        "cal" or "mathcal" => style with { IsScript = true, IsUpright = false },
        _ => null,
    };

    private void ReadAccented(char accent, Style style)
    {
        int first = ReadArgument(style);
        if (first < _runs.Count)
        {
            _runs[first] = _runs[first] with { Accent = accent };
        }
    }

    /// <summary>A label has one line, so fractions and roots are written along it.</summary>
    private void ReadConstruct(string name, Style style)
    {
        switch (name)
        {
            case "frac" or "tfrac" or "dfrac":
                ReadBracketed(style, isTight: false);
                Add("/", style);
                ReadBracketed(style, isTight: true);
                break;
            case "sqrt" when Next != '[':
                Add("√", style);
                ReadBracketed(style, isTight: true);
                break;
            case "left" or "right":
                _at += Next == '.' ? 1 : 0;
                break;
            case "Msun" or "msun" or "Lsun" or "lsun" or "Zsun" or "Rsun":
                Add(name[..1].ToUpperInvariant(), style);
                Add("☉", style with { Script = style.Script.Lowered() });
                break;
            case var _ when LatexSymbols.IsFunction(name):
                ReadFunction(name, style);
                break;
            default:
                AddUnknown($@"\{name}", style);
                break;
        }
    }

    /// <summary>A function's name and any base stand a little apart from letters, but not from a bracket.</summary>
    private void ReadFunction(string name, Style style)
    {
        bool followsLetter = char.IsLetterOrDigit(Last) && _runs[^1].Script.Size <= style.Script.Size;
        Add(followsLetter ? ThinSpace + name : name, style);
        if (Next == '_')
        {
            ReadItem(style);
        }

        ReadOnlySpan<char> rest = _text.AsSpan(_at).TrimStart();
        bool isBeforeLetter = rest is [not ('(' or '[' or '$' or '}' or '^' or '_'), ..]
            && !rest.StartsWith(@"\,") && !rest.StartsWith(@"\left");
        Add(style.IsMath && isBeforeLetter ? ThinSpace : "", style);
    }

    /// <summary>Brackets keep a sum together. After a slash or a root, a product needs them too.</summary>
    private void ReadBracketed(Style style, bool isTight)
    {
        int first = ReadArgument(style);
        string level = string.Concat(_runs[first..].Where(run => run.Script == style.Script).Select(run => run.Text));
        bool isNumber = level.All(letter => char.IsAsciiDigit(letter) || letter == '.');
        if (isTight ? level.Length > 1 && !isNumber : level.Skip(1).Any("+−±".Contains))
        {
            _runs.Insert(first, new Run("(", style.Script));
            Add(")", style);
        }
    }

    private void SkipSpaces()
    {
        while (Next == ' ')
        {
            _at++;
        }
    }

    /// <summary>Mathematics slants its letters, and spaces its signs except in scripts.</summary>
    private void AddSymbol(string symbol, Style style)
    {
        bool isSpaced = style.IsMath && style.Script == Script.Normal && symbol is [var sign]
            && LatexSymbols.IsSpaced(sign, after: Last);
        string shown = style.IsScript ? LatexSymbols.InScript(symbol) : symbol;
        string before = symbol == "," || char.IsWhiteSpace(Last) ? "" : ThinSpace;
        Add(
            isSpaced ? before + shown + ThinSpace : shown, style,
            isItalic: !style.IsUpright && shown is [var letter] && LatexSymbols.IsSlanted(letter));
    }

    private void AddUnknown(string typed, Style style) => _runs.Add(new Run(typed, style.Script) { IsUnknown = true });

    private void Add(string text, Style style, bool isItalic = false)
    {
        var run = new Run(text, style.Script) { IsItalic = isItalic, IsBold = style.IsBold };
        if (_runs.Count > _sealed && _runs[^1] with { Text = text } == run)
        {
            _runs[^1] = run with { Text = _runs[^1].Text + text };
        }
        else if (text.Length > 0)
        {
            _runs.Add(run);
        }
    }

    private readonly record struct Style(
        Script Script, bool IsMath = false, bool IsUpright = true, bool IsBold = false, bool IsScript = false);
}
