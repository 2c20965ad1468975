namespace KllrGpu.Catalogs;

/// <summary>What a file says of one of its tables.</summary>
/// <param name="Format">The file's format, such as <c>FITS</c> or <c>CSV</c>.</param>
/// <param name="Name">The table's name, or empty if it has none.</param>
/// <param name="Columns">Every column, including those that cannot be read as numbers.</param>
public sealed record TableInfo(string Format, string Name, IReadOnlyList<ColumnInfo> Columns)
{
    /// <summary>The table's place among those of its file, from 1.</summary>
    public int Number { get; init; } = 1;

    /// <summary>The number of rows, or null if counting would take long or the columns differ in length.</summary>
    public long? Rows { get; init; }
}
