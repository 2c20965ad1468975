using System.Globalization;
using System.Text;
using KllrGpu.Catalogs.Tests.Tables;

namespace KllrGpu.Catalogs.Tests.Text;

public sealed class TextTableTests : TextTestBase
{
    private const int LineLimit = 16 << 20;

    [Theory]
    [InlineData(",", "\n")]
    [InlineData(";", "\r")]
    [InlineData("\t", "\r\n")]
    [InlineData("  ", "\r\n")]
    public void RowsAndLineNumbersDoNotDependOnBlocksThreadsOrPacking(string separator, string lineEnd)
    {
        // Notes of every length move the fields across vector boundaries, and quoted ones hide rows within them.
        var random = new Random(1);
        double[][] rows = [.. Enumerable.Range(0, 400).Select(row => new[] { row, random.NextDouble() })];
        string text = Line("x", "note", "y")
            + string.Concat(rows.Select((row, index) => Line(row[0], Note(index), row[1])));
        byte[] good = Encoding.ASCII.GetBytes(text);
        byte[] bad = Encoding.ASCII.GetBytes(text + Line(1, "a", "oops") + Line(1, 2));
        string place = $"line {text.Split(lineEnd).Length}:";

        foreach ((int blockBytes, int threads) in new[] { (1, 1), (37, 3), (1000, 8), (1 << 20, 2) })
        {
            Assert.All([good, Gzip(good)], bytes => Assert.Equal(rows, Read(bytes)));
            Assert.All([bad, Gzip(bad)], bytes => Passes.Refused<CatalogException>(() => Read(bytes), place, "oops"));

            double[][] Read(byte[] bytes) => ReadInBlocks(Write(bytes), blockBytes, threads, 0, 2);
        }

        string Line(params object[] cells) =>
            string.Join(separator, cells.Select(cell => Convert.ToString(cell, CultureInfo.InvariantCulture)))
            + lineEnd;

        string Note(int index) => index % 7 == 3
            ? $"\"a{lineEnd}{Line(7, 8, 9)}{lineEnd}# \"\"b\"\"\""
            : new string('n', 1 + (index % 140));
    }

    [Fact]
    public void ARowWithEveryValueMissingKeepsItsNumber()
    {
        Python.Run(
            """
            import numpy as np
            from astropy.table import Table
            x = np.ma.masked_invalid([np.nan, 1.5, np.nan, np.nan, 4.5, np.nan])
            for style in 'csv', 'tab', 'basic', 'ecsv', 'fixed_width', 'mrt':
                Table({'x': x, 'y': 2 * x}).write(f'{style}.txt', format=f'ascii.{style}')
            """,
            Folder.Root);

        Assert.All(Directory.GetFiles(Folder.Root), path =>
        {
            Assert.Equal(
                [(1, 1.5), (4, 4.5)],
                CatalogFile.Open(path, new() { Where = "y > 0" }).Rows("x").Select(row => (row.Number, row.Values[0])));
            Assert.Equal(6, CatalogFile.Describe(path)[0].Rows);
        });
    }

    [Fact]
    public void EmptyRowsInLaterBlocksDoNotHideATotal() => Passes.Refused<CatalogException>(
        () => ReadInBlocks(Folder.Write("table.txt", "id,x\na,1\nTotal,1\n,\n,\n"), 1, 1, 1), "line 3", "total");

    [Fact]
    public void AWideTableGivesEachOfItsColumns()
    {
        int[] columns = [.. Enumerable.Range(0, 3000)];
        string text = $"{string.Join(' ', columns.Select(column => $"c{column}"))}\n{string.Join(' ', columns)}\n";
        Assert.Equal(columns.Select(c => (double)c), ReadInBlocks(Folder.Write("wide.txt", text), 100, 1, columns)[0]);
    }

    [Theory]
    [InlineData(1, false)]
    [InlineData(100_000, false)]
    [InlineData(100_000, true)]
    public void ALineMayTakeSixteenMebibytesAndNoMore(int rowsBefore, bool packed)
    {
        Assert.Equal(rowsBefore + 1, Read(LineLimit).Length);
        Passes.Refused<CatalogException>(() => Read(LineLimit + 1), $"line {rowsBefore + 2}:", "16 MiB");
        Passes.Refused<CatalogException>(() => Read(3 * LineLimit), $"line {rowsBefore + 2}:", "16 MiB");

        double[] Read(int length)
        {
            string start = "x,note\n" + string.Concat(Enumerable.Repeat("1,a\n", rowsBefore)) + "2,";
            byte[] bytes = Encoding.ASCII.GetBytes(start.PadRight(start.Length + length - 2, 'n') + "\n");
            return CatalogFile.Open(Write(packed ? Gzip(bytes) : bytes)).Load("x")[0];
        }
    }

    [Fact]
    public void AnOpenQuoteDoesNotSwallowALargeFile() => AssertRefused(
        "x,note\n1,a\n2,\"b\n" + string.Concat(Enumerable.Repeat("3," + new string('c', 1000) + "\n", 20_000)),
        "x",
        "line 3",
        "within 16 MiB");
}
