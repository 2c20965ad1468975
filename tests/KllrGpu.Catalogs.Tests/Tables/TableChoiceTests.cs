namespace KllrGpu.Catalogs.Tests.Tables;

public sealed class TableChoiceTests : IDisposable
{
    private readonly TempFolder _folder = new();

    public TableChoiceTests() => Python.Run(
        """
        from astropy.io import fits
        from astropy.table import Table
        fits.HDUList([
            fits.PrimaryHDU(),
            fits.BinTableHDU(Table({'id': [1], 'mass': [[10.0, 11.0]]}, units={'mass': 'kg'}), name='HALOS'),
            fits.BinTableHDU(Table({'id': [2, 3], 'flux': [20.0, 30.0]}), name='GALAXIES'),
        ]).writeto('two.fits')
        """,
        _folder.Root);

    public void Dispose() => _folder.Dispose();

    [Fact]
    public void TheOnlyTableWithTheColumnsIsTaken()
    {
        Assert.Equal([2, 3], Open(null).Load("id", "flux")[0]);
        Passes.Refused<OptionException>(() => Open(null).Load("id"), "Several tables", "HALOS", "GALAXIES");
        Passes.Refused<OptionException>(() => Open(null).Load("flx"), "Did you mean 'flux'");
    }

    [Theory]
    [InlineData("HALOS", 1)]
    [InlineData("galaxies", 2)]
    [InlineData("1", 1)]
    [InlineData("2", 2)]
    public void ATableIsChosenByNameOrNumber(string table, int firstId) =>
        Assert.Equal(firstId, Open(table).Load("id")[0][0]);

    [Theory]
    [InlineData("stars")]
    [InlineData("3")]
    public void AnUnknownTableIsRefusedWithTheKnownOnes(string table) =>
        Assert.Equal("Table", Passes.Refused<OptionException>(() => Open(table).Load("id"), "1 ('HALOS')").Option);

    [Fact]
    public void DescribingListsEveryTableOrTheOneAskedFor()
    {
        Assert.Equal(
            [("FITS", 1, "HALOS", 1L), ("FITS", 2, "GALAXIES", 2L)],
            CatalogFile.Describe(_folder["two.fits"]).Select(t => (t.Format, t.Number, t.Name, t.Rows!.Value)));
        Assert.Equal(
            ["id", "flux"],
            CatalogFile.Describe(_folder["two.fits"], new() { Table = "2" }).Single().Columns.Select(c => c.Name));
    }

    [Fact]
    public void ATableAndItsColumnsPrintAsOneLineEach()
    {
        TableInfo table = CatalogFile.Describe(_folder["two.fits"])[0];

        Assert.Equal("FITS table 1 'HALOS': id, mass", table.ToString());
        Assert.Equal(["id: int64", "mass: float64[2] in kg"], table.Columns.Select(column => column.ToString()));
    }

    private Catalog Open(string? table) => CatalogFile.Open(_folder["two.fits"], new() { Table = table });
}
