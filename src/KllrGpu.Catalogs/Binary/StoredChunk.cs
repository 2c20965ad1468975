using KllrGpu.Data;

namespace KllrGpu.Catalogs.Binary;

/// <summary>Rows that stay in their file until the thread that sums them asks for them.</summary>
internal sealed class StoredChunk(IStoredColumn[] columns, long firstRow, int rows) : Chunk(firstRow, rows)
{
    // Catalogs may renumber a chunk, but its place in the file stays.
    private readonly long _storedRow = firstRow;
    private readonly RecordCache _cache = new();

    /// <summary>Cuts a table at the seams of its coarsest column, so that little is unpacked twice.</summary>
    public static IEnumerable<Chunk> Split(IStoredColumn[] columns, long rows, CancellationToken cancellation)
    {
        int granule = columns.Select(column => column.Granule).DefaultIfEmpty(1).Max();
        int step = Math.Max(1, PreferredRows / granule) * granule;
        for (long row = 0; row < rows; row += step)
        {
            cancellation.ThrowIfCancellationRequested();
            int count = (int)Math.Min(step, rows - row);
            yield return new StoredChunk(columns, row, count) { Progress = (double)(row + count) / rows };
        }
    }

    public override void Read(int start, ColumnBlock block)
    {
        for (int column = 0; column < columns.Length; column++)
        {
            columns[column].Read(_storedRow + start, _storedRow + Rows, block.Fill(column), _cache);
        }

        _cache.EndBlock();
    }

    public override void Dispose()
    {
        _cache.Dispose();
        base.Dispose();
    }
}
