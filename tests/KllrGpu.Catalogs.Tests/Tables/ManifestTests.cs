using System.Globalization;

namespace KllrGpu.Catalogs.Tests.Tables;

/// <summary>Real catalogs as their makers wrote them, against counts and slopes found with other readers.</summary>
public sealed class ManifestTests
{
    [Fact]
    public void EveryRealCatalogGivesItsRowsAndSlope()
    {
        string[][] lines = [.. File.ReadLines(Repository.Shared("catalogs/MANIFEST.tsv")).Select(l => l.Split('\t'))];
        Assert.All(lines[1..], line => Check(lines[0].Zip(line).ToDictionary()));
    }

    private static void Check(Dictionary<string, string> entry)
    {
        Catalog catalog = CatalogFile.Open(Repository.Shared($"catalogs/{entry["file"]}"));
        double[][] columns = catalog.Load(entry["x"], entry["y"]);
        (double X, double Y)[] rows =
            [.. columns[0].Zip(columns[1]).Where(row => double.IsFinite(row.First) && double.IsFinite(row.Second))];
        double x = rows.Average(row => row.X), y = rows.Average(row => row.Y);
        double slope = rows.Sum(row => (row.X - x) * (row.Y - y)) / rows.Sum(row => (row.X - x) * (row.X - x));

        Assert.Equal(Number("rows"), columns[0].Length);
        Assert.Equal(Number("finite_xy_rows"), rows.Length);
        Assert.Equal(1, slope / Number("ols_slope"), 2e-7);

        double Number(string name) => double.Parse(entry[name], CultureInfo.InvariantCulture);
    }
}
