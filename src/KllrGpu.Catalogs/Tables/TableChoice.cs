namespace KllrGpu.Catalogs.Tables;

/// <summary>Finds the tables of a file that <see cref="CatalogOptions.Table"/> allows.</summary>
internal static class TableChoice
{
    /// <summary>At least one table: all of them, unless one is asked for by name or number.</summary>
    public static IReadOnlyList<ITable> Candidates(ITableFile file, string fileName, string? wanted)
    {
        IReadOnlyList<ITable> tables = file.Tables;
        if (tables.Count == 0)
        {
            throw new CatalogException($"{fileName}: this {file.Format} file holds no table.");
        }

        if (string.IsNullOrEmpty(wanted))
        {
            return tables;
        }

        Func<string, bool>[] rules =
        [
            name => name == wanted,
            name => name.Equals(wanted, StringComparison.OrdinalIgnoreCase),
            name => name.EndsWith("/" + wanted, StringComparison.OrdinalIgnoreCase),
        ];
        foreach (Func<string, bool> rule in rules)
        {
            if (tables.Where(table => rule(table.Name)).ToArray() is { Length: > 0 } named)
            {
                return named;
            }
        }

        return tables.FirstOrDefault(table => $"{Number(file, table)}" == wanted) is { } numbered
            ? [numbered]
            : throw new OptionException(
                nameof(CatalogOptions.Table), $"{fileName} has no table '{wanted}'. It has {List(file, tables)}.");
    }

    /// <summary>The number that picks a table.</summary>
    public static int Number(ITableFile file, ITable table) =>
        file.Tables.TakeWhile(other => other != table).Count() + 1;

    /// <summary>Names tables for a message, each with the number that picks it.</summary>
    public static string List(ITableFile file, IEnumerable<ITable> tables) =>
        string.Join(", ", tables.Select(table =>
            $"table {Number(file, table)}" + (table.Name.Length > 0 ? $" ('{table.Name}')" : "")));
}
