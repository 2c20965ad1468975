using KllrGpu.Catalogs.Text.Rows;

namespace KllrGpu.Catalogs.Text.Layouts;

/// <summary>Column names in a comment, as halo finders, NumPy and SExtractor write them.</summary>
/// <param name="Line">The comment.</param>
/// <param name="Names">The names in it.</param>
internal sealed record CommentHeader(HeadLine Line, string[] Names)
{
    private static readonly string[] ProseWords = ["in", "of", "the", "is", "are", "for", "and", "from", "with", "="];

    /// <summary>The units in the next comment, if it has them.</summary>
    public SampleCell[]? Units { get; init; }

    /// <summary>Whether this is a file of consistent-trees, whose first row may be the number of trees.</summary>
    public static bool CountsTrees(IReadOnlyList<HeadLine> comments) =>
        comments.Count > 0 && comments[0].Text.StartsWith("#scale(0)", StringComparison.OrdinalIgnoreCase);

    /// <summary>The comments that could name the columns, the likeliest first.</summary>
    /// <param name="comments">The comments above the data.</param>
    /// <param name="dialect">How the data are split.</param>
    /// <param name="width">The number of columns, or 0 if no row shows it.</param>
    /// <param name="lastIsEmpty">Whether the last column is only what follows a trailing separator.</param>
    public static List<CommentHeader> Find(List<HeadLine> comments, Dialect dialect, int width, bool lastIsEmpty)
    {
        List<CommentHeader> found = [];
        HeadLine? previous = null;
        foreach (HeadLine comment in comments)
        {
            SampleCell[] cells = Cells(comment, dialect);
            cells = Fits(cells) || dialect.IsBlanks || width == 0 ? cells : Cells(comment, Dialect.Blanks);
            if (Fits(cells) && found.Count > 0 && found[0].Line == previous && Layouts.Units.AreIn(cells))
            {
                found[0] = found[0] with { Units = cells };
            }
            else if (Fits(cells) && cells.Any(cell => cell.IsText) && !cells.Any(IsProse))
            {
                found.Insert(0, new CommentHeader(comment, WithoutNumbers([.. cells.Select(cell => cell.Text)])));
            }

            previous = comment;
        }

        if (OnePerLine(comments, width) is { } listed
            && found.TrueForAll(other => other.Line.Start < listed.Line.Start))
        {
            return [listed];
        }

        // Halo finders put the names first, with no space after the #. Others put them last.
        if (found.Count > 1 && found[^1].Line == comments[0] && comments[0].Text is ['#', not ' ', ..])
        {
            found.Reverse();
        }

        return found;

        bool Fits(SampleCell[] cells) =>
            width == 0 ? cells.Length > 1 : cells.Length == width || (lastIsEmpty && cells.Length == width - 1);
    }

    /// <summary>Drops the numbers from <c>ID(1) hostHalo(2)</c>, but not the brackets of <c>b_to_a(500c)</c>.</summary>
    public static string[] WithoutNumbers(string[] names)
    {
        int first = names is [[.., '(', '0', ')'], [.., '(', '1', ')'], ..] ? 0
            : names is [[.., '(', '1', ')'], [.., '(', '2', ')'], ..] ? 1
            : -1;
        return first < 0 ? names : [.. names.Select((name, index) => Strip(name, $"({first + index})"))];

        static string Strip(string name, string suffix) =>
            name.EndsWith(suffix, StringComparison.Ordinal) ? name[..^suffix.Length].TrimEnd() : name;
    }

    /// <summary>Whether both have a name, but for different columns.</summary>
    public bool Contradicts(CommentHeader other) =>
        Names.Where((name, index) => other.Names.Contains(name) && other.Names.ElementAtOrDefault(index) != name).Any();

    private static bool IsProse(SampleCell cell) =>
        cell.IsNumber || cell.Text.EndsWith(':') || ProseWords.Contains(cell.Text);

    private static SampleCell[] Cells(HeadLine comment, Dialect dialect)
    {
        string text = comment.Text.TrimStart().TrimStart('#').TrimEnd();
        string label = text.IndexOf(':') is > 0 and var colon ? text[..colon].Trim().ToUpperInvariant() : "";
        text = label is "COLUMNS" or "FIELDS" or "COLUMN NAMES" ? text[(text.IndexOf(':') + 1)..] : text;
        SampleCell[] cells = SampleRow.Split(text.TrimStart(' '), dialect);
        return cells is [.., { Text: "" }] ? cells[..^1] : cells;
    }

    /// <summary>Reads lines such as <c># 3 MAG_AUTO</c>. A gap in the numbers is the rest of a vector.</summary>
    private static CommentHeader? OnePerLine(List<HeadLine> comments, int width)
    {
        List<string> names = [];
        string name = "";
        int start = 0;
        HeadLine? last = null;
        foreach (HeadLine comment in comments)
        {
            string[] words = comment.Text.TrimStart('#', ' ').Split([' ', '\t'], StringSplitOptions.RemoveEmptyEntries);
            if (words is [var first, var word, ..] && int.TryParse(first, out int number))
            {
                if (number <= names.Count || number > width || (names.Count == 0 && number > 1))
                {
                    return null;
                }

                Extend(number - 1);
                (name, start, last) = (word, names.Count, comment);
                names.Add(name);
            }
        }

        if (last is null || names.Count < 2)
        {
            return null;
        }

        Extend(width);
        return new CommentHeader(last, [.. names]);

        void Extend(int count)
        {
            while (names.Count < count)
            {
                names.Add($"{name}[{names.Count - start}]");
            }
        }
    }
}
