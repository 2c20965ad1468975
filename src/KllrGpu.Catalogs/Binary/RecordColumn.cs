namespace KllrGpu.Catalogs.Binary;

/// <summary>The number that lies <paramref name="offset"/> bytes into each record of a store.</summary>
internal sealed class RecordColumn(RecordStore store, int offset, NumberFormat format, double unwritten = double.NaN)
    : IStoredColumn
{
    public int Granule => store.Granule;

    public void Read(long row, long end, Span<double> values, RecordCache cache)
    {
        while (!values.IsEmpty)
        {
            RecordRun run = cache.Find(store, row, end);
            int rows = (int)Math.Min(values.Length, run.EndRow - row);
            if (run is UnwrittenRun)
            {
                values[..rows].Fill(unwritten);
            }
            else
            {
                int start = ((int)(row - run.FirstRow) * store.Stride) + offset;
                format.Decode(run.Bytes[start..], store.Stride, values[..rows]);
            }

            values = values[rows..];
            row += rows;
        }
    }
}
