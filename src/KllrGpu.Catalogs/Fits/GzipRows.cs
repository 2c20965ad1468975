using KllrGpu.Catalogs.Binary;
using KllrGpu.Data;

namespace KllrGpu.Catalogs.Fits;

/// <summary>The rows of a gzipped file. They can only be unpacked in order, so each chunk carries its own.</summary>
/// <param name="header">The table's header.</param>
/// <param name="verify">Whether a pass must go on to the checksum, because opening the file did not.</param>
internal sealed class GzipRows(FitsHeader header, bool verify) : IFitsRows
{
    private const int ChunkBytes = 4 << 20;

    public IEnumerable<Chunk> Read(
        long rows, int rowBytes, Func<RecordStore, IStoredColumn[]> locate, CancellationToken cancellation)
    {
        using var gzip = new GzipReader(header.File, cancellation);
        int step = Math.Clamp(ChunkBytes / Math.Max(1, rowBytes), 1, Chunk.PreferredRows);
        for (long row = 0; row < rows; row += step)
        {
            cancellation.ThrowIfCancellationRequested();
            int count = (int)Math.Min(step, rows - row);
            var bytes = new PooledBytes(count * rowBytes);
            int read = gzip.ReadAtMost(header.DataOffset + (row * rowBytes), bytes.Span);
            if (read < bytes.Length)
            {
                throw header.Fault($"the file is truncated or corrupt: it ends after {row + (read / rowBytes)} rows");
            }

            if (verify && row + count == rows)
            {
                gzip.SkipTo(long.MaxValue);
            }

            // The chunk's cache takes over the run at the first read. An unread one is left to the collector.
            var unpacked = new Unpacked(new BufferRun(bytes, row, count), rowBytes);
            yield return new StoredChunk(locate(unpacked), row, count) { Progress = (double)(row + count) / rows };
        }
    }

    private sealed class Unpacked(RecordRun run, int stride) : RecordStore(stride)
    {
        public override RecordRun Load(long row, long end) => run;
    }
}
