using KllrGpu.Catalogs.Tables;
using KllrGpu.Catalogs.Tests.Binary;

namespace KllrGpu.Catalogs.Tests.Parquet;

public sealed class PageSamples() : Samples("Parquet/write_pages.py");

public sealed class PageStoreTests(PageSamples samples) : IClassFixture<PageSamples>
{
    [Theory]
    [InlineData("version1.parquet")]
    [InlineData("version2.parquet")]
    [InlineData("large-group.parquet")]
    public void ReadsAcrossPages(string name) => samples.AssertReadAsRecorded(name);

    [Fact]
    public void SharesALargeRowGroupAmongThreadsByWholePages()
    {
        using ITableFile file = Reading.Open(samples["large-group.parquet"]);
        var chunks = file.Tables[0].Read([new Field(0)], threads: 2, TestContext.Current.CancellationToken);

        Assert.Equal([0, 9 * 130_001], chunks.Select(chunk => chunk.FirstRow));
    }

    [Fact]
    public void RefusesAPageThatFailsItsChecksum() => Reading.AssertRefused(
        samples.Damage("large-group.parquet", bytes => bytes[100_000] ^= 1), "x", "row group 0", "checksum");

    [Fact]
    public void DamageNeverCrashesTheReader() => Mutations.AssertReadOrRefused(samples["small.parquet"]);
}
