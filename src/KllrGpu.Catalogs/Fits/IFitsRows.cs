using KllrGpu.Catalogs.Binary;
using KllrGpu.Data;

namespace KllrGpu.Catalogs.Fits;

/// <summary>The way to a table's rows, which depends on whether the file is compressed.</summary>
internal interface IFitsRows
{
    /// <summary>Starts a pass over the columns that <paramref name="locate"/> finds in the rows.</summary>
    IEnumerable<Chunk> Read(
        long rows, int rowBytes, Func<RecordStore, IStoredColumn[]> locate, CancellationToken cancellation);
}

/// <summary>Rows that are read where they lie.</summary>
internal sealed class PlainRows(FitsHeader header) : IFitsRows
{
    public IEnumerable<Chunk> Read(
        long rows, int rowBytes, Func<RecordStore, IStoredColumn[]> locate, CancellationToken cancellation) =>
        StoredChunk.Split(locate(new FileRecords(header.File, header.DataOffset, rowBytes)), rows, cancellation);
}
