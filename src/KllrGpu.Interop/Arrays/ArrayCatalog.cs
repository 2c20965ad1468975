using KllrGpu.Catalogs;
using KllrGpu.Catalogs.Tables;
using KllrGpu.Data;

namespace KllrGpu.Interop.Arrays;

/// <summary>
/// Python's tables end to end, with the expressions, filter and sentinels of a catalog of files. Their rows are
/// numbered as those of one file.
/// </summary>
internal sealed class ArrayCatalog(ArrayTable[] tables, CatalogOptions options) : Catalog
{
    /// <summary>The rows before any filter.</summary>
    public long StoredRows { get; } = tables.Sum(table => table.Rows);

    /// <summary>The number of the first row, which follows the rows that lower ranks hold.</summary>
    public long FirstRow { get; set; }

    public override long? RowCount => options.Where is null ? StoredRows : null;

    internal override IEnumerable<Chunk> Read(ReadRequest request)
    {
        var binder = new TableBinder(request, options);
        long before = 0;
        foreach ((int place, ArrayTable table) in tables.Index())
        {
            BoundTable bound = binder.Bind(table, tables.Length == 1 ? "the data" : $"data[{place}]")!;
            foreach (Chunk stored in table.Read(bound.Fields, request.Threads, request.Cancellation))
            {
                yield return new EvaluatedChunk(stored, bound, table)
                {
                    FirstRow = FirstRow + before + stored.FirstRow,
                    Progress = (double)(before + stored.FirstRow + stored.Rows) / StoredRows,
                    Log = request.Warnings,
                    Warn = request.Warnings is { } log ? log.Add : null,
                };
            }

            before += table.Rows;
        }
    }

    /// <summary>What a rank holds in its memory is its share already.</summary>
    internal override Catalog Share(int share, int shares) => this;

    internal override string DescribeRow(int file, long row) => base.DescribeRow(file, row - FirstRow);
}
