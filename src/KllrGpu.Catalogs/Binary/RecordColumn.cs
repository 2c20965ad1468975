namespace KllrGpu.Catalogs.Binary;

/// <summary>The number that lies <paramref name="offset"/> bytes into each record of a store.</summary>
internal sealed class RecordColumn(RecordStore store, int offset, NumberFormat format) : IStoredColumn
{
    public int Granule => store.Granule;

    public void Read(long row, long end, Span<double> values, RecordCache cache)
    {
        while (!values.IsEmpty)
        {
            RecordRun run = cache.Find(store, row, end);
            int rows = (int)Math.Min(values.Length, run.EndRow - row);
            int start = ((int)(row - run.FirstRow) * store.Stride) + offset;
            format.Decode(run.Bytes[start..], store.Stride, values[..rows]);
            values = values[rows..];
            row += rows;
        }
    }
}
