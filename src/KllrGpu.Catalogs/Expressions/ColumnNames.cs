namespace KllrGpu.Catalogs.Expressions;

/// <summary>Looks up the columns of a table, whose names may hold any character.</summary>
/// <param name="columns">The table's columns.</param>
/// <param name="place">What messages call the table.</param>
internal sealed class ColumnNames(IReadOnlyList<ColumnInfo> columns, string place)
{
    public IReadOnlyList<ColumnInfo> Columns => columns;

    public string Place => place;

    /// <summary>What else to say of an unknown name, or empty.</summary>
    public string Note { get; init; } = "";

    /// <summary>Whether a name or number that stops before this character would be cut in two.</summary>
    public static bool IsWordPart(char letter) => char.IsLetterOrDigit(letter) || letter is '_' or '.';

    /// <summary>The length of the longest name with which the text starts, in any case, or 0.</summary>
    public int LongestPrefix(ReadOnlySpan<char> text)
    {
        int longest = 0;
        foreach (ColumnInfo column in columns)
        {
            string name = column.Name;
            if (name.Length > longest
                && text.StartsWith(name, StringComparison.OrdinalIgnoreCase)
                && (name.Length == text.Length || !IsWordPart(name[^1]) || !IsWordPart(text[name.Length])))
            {
                longest = name.Length;
            }
        }

        return longest;
    }

    /// <summary>A word of the text that is exactly a column's name, or null if it has none.</summary>
    public string? ExactNameIn(string text) =>
        string.Concat(text.Select(letter => IsWordPart(letter) ? letter : ' '))
            .Split(' ', StringSplitOptions.RemoveEmptyEntries)
            .FirstOrDefault(word => Find(word, anyCase: false).Count > 0);

    /// <summary>The columns of exactly this name or, failing that, of this name in another case.</summary>
    public List<int> Find(string name, bool anyCase = true)
    {
        List<int> exact = [], loose = [];
        for (int index = 0; index < columns.Count; index++)
        {
            if (columns[index].Name.Equals(name, StringComparison.OrdinalIgnoreCase))
            {
                (columns[index].Name == name ? exact : loose).Add(index);
            }
        }

        return exact.Count > 0 || !anyCase ? exact : loose;
    }
}
