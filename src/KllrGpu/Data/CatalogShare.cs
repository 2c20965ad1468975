namespace KllrGpu.Data;

/// <summary>One share of a catalog's chunks, which are dealt in turn. Rows keep their numbers.</summary>
internal sealed class CatalogShare(Catalog whole, int share, int shares) : Catalog
{
    public override long? RowCount => null;

    public static IEnumerable<Chunk> Of(IEnumerable<Chunk> chunks, int share, int shares)
    {
        long number = 0;
        foreach (Chunk chunk in chunks)
        {
            if (number++ % shares == share)
            {
                yield return chunk;
            }
            else
            {
                chunk.Dispose();
            }
        }
    }

    internal override IEnumerable<Chunk> Read(ReadRequest request) =>
        Of(whole.Read(request with { FirstFile = 0 }), share, shares);

    internal override string DescribeRow(int file, long row) => whole.DescribeRow(file, row);
}
