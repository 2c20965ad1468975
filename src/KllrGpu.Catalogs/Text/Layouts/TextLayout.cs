using KllrGpu.Catalogs.Text.Rows;

namespace KllrGpu.Catalogs.Text.Layouts;

/// <summary>All that parsing a table's rows needs to know.</summary>
/// <param name="Format">The format's name, for people.</param>
/// <param name="Dialect">How a line is divided.</param>
/// <param name="Columns">The columns, in the order of their fields.</param>
/// <param name="Section">Where the rows are.</param>
internal sealed record TextLayout(string Format, Dialect Dialect, IReadOnlyList<TextColumn> Columns, Section Section)
{
    /// <summary>Whether the columns have fixed places in a line.</summary>
    public bool IsFixed { get; } = Dialect == Dialect.WholeLines;

    /// <summary>The number of fields that every row must have.</summary>
    public int Width => IsFixed ? 1 : Columns.Count;

    /// <summary>The bytes that a line must have to reach the end of every fixed place.</summary>
    public int LineBytes { get; } = Columns.Max(column => column.Place?.End) ?? 0;

    /// <summary>Whether the file names its columns, rather than leaving them to be numbered.</summary>
    public bool HasNames { get; init; } = true;

    /// <summary>Whether ordinary rows start with a word such as "total", so that the last may too.</summary>
    public bool TotalIsCategory { get; init; } = true;
}
