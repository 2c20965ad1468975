namespace KllrGpu.Catalogs.Text.Rows;

/// <summary>How a line is divided into fields.</summary>
/// <param name="Separator">The byte between fields. A space stands for any run of spaces and tabs.</param>
/// <param name="Quotes">Whether a field that starts with a double quote may hold separators and line ends.</param>
/// <param name="Comments">Whether a line that starts with # is a comment.</param>
internal sealed record Dialect(byte Separator, bool Quotes = true, bool Comments = true)
{
    public static Dialect Blanks { get; } = new((byte)' ');

    /// <summary>Each line is one field, for tables whose columns have fixed places.</summary>
    public static Dialect WholeLines { get; } = new((byte)'\n', Quotes: false, Comments: false);

    public bool IsBlanks => Separator == ' ';
}
