using KllrGpu.Catalogs.Text;

namespace KllrGpu.Catalogs.Tables;

/// <summary>What can be said of a table's length before its columns are chosen.</summary>
internal static class RowCounts
{
    /// <summary>The number of rows, if every readable column states the same.</summary>
    public static long? Stated(ITable table)
    {
        long? rows = null;
        foreach (ColumnInfo column in table.Columns.Where(column => column.Unreadable is null))
        {
            if (column.Rows is null || column.Rows != (rows ??= column.Rows))
            {
                return null;
            }
        }

        return rows;
    }

    /// <summary>A guess that depends on the file's content alone.</summary>
    public static long Estimated(ITable table)
    {
        long rows = table is TextTable text ? text.EstimateRows() : 0;
        foreach (ColumnInfo column in table.Columns)
        {
            rows = Math.Max(rows, column.Rows ?? 0);
        }

        return rows;
    }
}
