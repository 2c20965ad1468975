using KllrGpu.Data;

namespace KllrGpu.Tests.Rows;

public class RowSourceTests
{
    [Theory]
    [InlineData(0, 1L << 31)]
    [InlineData(0, 1L << 32)]
    [InlineData(1, 0)]
    public void RowsInAnotherPlaceGetOtherCounts(int file, long firstRow)
    {
        Catalog rows = Table.Sample(1000, 1).Catalog();
        FitOptions options = Fits.Plain with { Bootstrap = 1 };
        FitResult here = rows.Fit(options), there = new ChainedCatalog([rows], null, file, firstRow).Fit(options);

        Tolerance.SameValues(here, there);
        Assert.NotEqual(here.Slope().Realization(0), there.Slope().Realization(0));
    }

    [Theory]
    [InlineData(Method.Direct)]
    [InlineData(Method.Summary)]
    public void AStreamOfUnknownLengthFitsLikeItsRows(Method method)
    {
        Table table = Table.Sample(50_000, 1);
        FitOptions options = Fits.Plain with { Method = method, Bootstrap = 4 };
        Catalog stream =
            Catalog.FromChunks(Enumerable.Range(0, table.Rows).Chunk(3333).Select(rows => table.Pick(rows).Catalog()));
        Tolerance.Same(table.Fit(options), stream.Fit(options));
    }
}
