using KllrGpu.Catalogs.Tables;
using KllrGpu.Catalogs.Tests.Binary;

namespace KllrGpu.Catalogs.Tests.Hdf5;

public sealed class Hdf5Samples() : Samples("Hdf5/write_hdf5.py");

public sealed class Hdf5TableTests(Hdf5Samples samples) : IClassFixture<Hdf5Samples>
{
    public static TheoryData<string> Versions => ["earliest", "latest"];

    public static MatrixTheoryData<string, string> Layouts =>
        new(["types", "compounds", "filters", "chunks", "links", "virtual"], ["earliest", "latest"]);

    [Theory]
    [MemberData(nameof(Layouts))]
    public void ReadsEachLayoutAsH5pyDoes(string layout, string version) =>
        samples.AssertReadAsRecorded($"{layout}-{version}.h5");

    [Theory]
    [InlineData("user-block.h5")]
    [InlineData("many-chunks.h5")]
    [InlineData("astropy.h5")]
    public void ReadsOtherFilesAsH5pyDoes(string name) => samples.AssertReadAsRecorded(name);

    [Fact]
    public void KeepsDifferentlyStoredColumnsInStep()
    {
        using ITableFile file = Reading.Open(samples["many-chunks.h5"]);
        string[] names = ["contiguous", "packed", "unfiltered"];
        double[] together = file.Tables[0].Values(names);

        Assert.All(names, (name, column) =>
            Assert.True(file.Tables[0].Values(name).SequenceEqual(together.Where((_, at) => at % 3 == column))));
    }

    [Theory]
    [MemberData(nameof(Versions))]
    public void ListsUnits(string version)
    {
        using ITableFile file = Reading.Open(samples[$"links-{version}.h5"]);

        Assert.Equal("Msun/h", file.Tables[0].Column("M☉").Unit);
        Assert.Equal("kpc", file.Tables[0].Column("a/b/x").Unit);
    }

    [Theory]
    [InlineData("links-earliest.h5", "odd-filter", "filter 32015")]
    [InlineData("links-earliest.h5", "odd-scalar", "single value")]
    [InlineData("links-earliest.h5", "odd-text", "text")]
    [InlineData("links-earliest.h5", "odd-external", "external files")]
    [InlineData("links-earliest.h5", "odd-loop", "leads nowhere")]
    [InlineData("links-latest.h5", "odd-missing-file", "'nothing.h5', which is missing")]
    [InlineData("virtual-earliest.h5", "odd-missing", "'nothing.h5', which is missing")]
    [InlineData("virtual-earliest.h5", "odd-absent", "'nothing'")]
    [InlineData("virtual-earliest.h5", "odd-strided", "strided")]
    [InlineData("virtual-latest.h5", "odd-strided", "strided")]
    [InlineData("virtual-latest.h5", "odd-self", "nested too deeply")]
    [InlineData("bad-fletcher32.h5", "x", "row 1000: the file is corrupt: the chunk fails its fletcher32")]
    [InlineData("bad-gzip.h5", "x", "row 1000: the file is corrupt")]
    public void RefusesADatasetThatItCannotReadRightly(string name, string dataset, string cause) =>
        Reading.AssertRefused(samples[name], dataset, $"dataset '{dataset}'", cause);

    [Fact]
    public void RefusesDatasetsOfDifferentLengths()
    {
        using ITableFile file = Reading.Open(samples["types-latest.h5"]);
        var error = Assert.Throws<CatalogException>(() => file.Tables[0].Values("flag", "compact"));
        Assert.Contains("dataset 'compact': it has 9 rows, but 'flag' has 2500", error.Message);
    }

    [Theory]
    [MemberData(nameof(Versions))]
    public void RefusesATruncatedFile(string version) =>
        Reading.AssertRefused(samples.FirstHalf($"types-{version}.h5"), null, "truncated");

    [Fact]
    public void RefusesMetadataThatFailTheirChecksum() => Reading.AssertRefused(
        samples.Damage("types-latest.h5", bytes => bytes[bytes.LastIndexOf("OHDR"u8) + 20] ^= 1), null, "checksum");

    [Theory]
    [InlineData("piece-empty.h5", "log10(Subhalo/SubhaloMass*1e10)", true)]
    [InlineData("piece-absent.h5", "2/subhalo/SubhaloMassType[4]", true)]
    [InlineData("piece-absent.h5", "PartType4/Masses", true)]
    [InlineData("piece-absent.h5", "PartType1/Masses", false)]
    [InlineData("piece-absent.h5", "Group/Mistyped", false)]
    [InlineData("piece-absent.h5", "OtherSubhalo/Mass", false)]
    [InlineData("piece-lost.h5", "Subhalo/SubhaloMass", false)]
    [InlineData("astropy.h5", "Subhalo/SubhaloMass", false)]
    public void APieceIsEmptyOnlyForGroupsThatItRightlyLacks(string name, string expression, bool empty)
    {
        using ITableFile file = Reading.Open(samples[name]);
        Assert.Equal(empty, file.Tables[0].IsEmptyFor(expression));
    }

    [Theory]
    [MemberData(nameof(Versions))]
    public void DamageNeverCrashesTheReader(string version) =>
        Mutations.AssertReadOrRefused(samples[$"small-{version}.h5"]);
}
