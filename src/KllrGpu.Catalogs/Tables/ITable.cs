using KllrGpu.Data;

namespace KllrGpu.Catalogs.Tables;

/// <summary>One table of one open file: all that a format must provide.</summary>
internal interface ITable
{
    /// <summary>The name that picks this table among its file's, or empty if it has none.</summary>
    string Name { get; }

    /// <summary>Every column, including those that cannot be read as numbers.</summary>
    IReadOnlyList<ColumnInfo> Columns { get; }

    /// <summary>
    /// Starts a pass over the rows, as <see cref="Catalog.Read"/> does. Block column i is <paramref name="fields"/>[i].
    /// Row numbers and progress are those within this table.
    /// </summary>
    IEnumerable<Chunk> Read(IReadOnlyList<Field> fields, int threads, CancellationToken cancellation);

    /// <summary>
    /// Whether this table rightly lacks what <paramref name="expression"/> names, and so adds no rows: Arepo and
    /// Gadget write no datasets for a group that is empty in one piece of a catalog.
    /// </summary>
    bool IsEmptyFor(string expression) => false;
}

/// <summary>One number per row: a column, or one element of a vector column.</summary>
/// <param name="Column">The index into <see cref="ITable.Columns"/>.</param>
/// <param name="Element">The element, from 0, with several axes flattened in storage order.</param>
internal readonly record struct Field(int Column, int Element = 0);
