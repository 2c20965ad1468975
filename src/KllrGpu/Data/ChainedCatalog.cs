namespace KllrGpu.Data;

/// <summary>Catalogs end to end, renumbered as the rows of one file from <paramref name="firstRow"/>.</summary>
internal sealed class ChainedCatalog(IEnumerable<Catalog> parts, long? rowCount, int file = 0, long firstRow = 0)
    : Catalog
{
    public override long? RowCount => rowCount;

    internal override IEnumerable<Chunk> Read(ReadRequest request)
    {
        long rows = 0;
        ReadRequest ofPart = request with { FirstFile = 0, IsPartial = true };
        foreach (Chunk chunk in parts.SelectMany(part => part.Read(ofPart)))
        {
            chunk.File = file;
            chunk.FirstRow = firstRow + rows;
            rows += chunk.Rows;
            chunk.Progress = rowCount is { } total ? Math.Min(1, (double)rows / total) : double.NaN;
            yield return chunk;
        }
    }

    internal override string DescribeRow(int file, long row) => base.DescribeRow(file, row - firstRow);
}
