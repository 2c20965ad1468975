using KllrGpu.Catalogs;
using KllrGpu.Cli.Output;

namespace KllrGpu.Cli.Tests;

public class OtherCommandTests
{
    [Fact]
    public void TheDemoRecoversTheTruth()
    {
        using var folder = new TempFolder();
        string[] row = Run.Of($"demo --plot '{folder.Root}'").Succeeded().Output.Split('\n')
            .Where(line => line.StartsWith(" 0.50", StringComparison.Ordinal))
            .ElementAt(2).Split(' ', StringSplitOptions.RemoveEmptyEntries);

        Assert.Equal(["-3.000", "-2.000", "0.300"], [row[4], row[8], row[12]]);
        Assert.All([1, 5, 9],
            at => Assert.InRange((Run.Number(row[at]) - Run.Number(row[at + 3])) / Run.Number(row[at + 2]), -4, 4));
    }

    [Fact]
    public void SimulatedCsvAndNpyHoldTheSameRowsAndGiveTheSameRealizations()
    {
        using var folder = new TempFolder();
        string[] files = [folder["halos.csv"], folder["halos.npy"]];
        Array.ForEach(files, file => Run.Of($"simulate --model halos --rows 4e4 --seed 2 --out '{file}'").Succeeded());
        double[][] text = CatalogFile.Open(files[0]).Load("log_mass", "log_temperature");

        Assert.Equal(40_000, text[0].Length);
        Assert.Equal(text, CatalogFile.Open(files[1]).Load("log_mass", "log_temperature"));
        string[] fits =
            [.. files.Select(file => Run.Of($"fit '{file}' --x log_mass --y log_gas --threads 1").Succeeded().Output)];
        Assert.Equal(fits[0], fits[1]);
        Assert.StartsWith("x,y1,y2,y3\n", Run.Of("simulate --rows 3").Output);
    }

    [Fact]
    public void ColumnsListsNamesTypesShapesAndUnits()
    {
        Assert.Matches(@"\ny1_err +\w+", Run.Of("columns $").Succeeded().Output);
        string sweep = Run.Of($"columns '{Repository.Shared("catalogs/desi_sweep.fits")}'").Succeeded().Output;
        Assert.Matches(@"\nDCHISQ +float32 +5 +\d+\n", sweep);
        Assert.Matches(
            @"\nRAJ2000 +float64 +deg", Run.Of($"columns '{Repository.Shared("catalogs/2mass.ecsv")}'").Output);
    }

    [Fact]
    public void DevicesListsEveryBackend() =>
        Assert.Matches(
            @"(?s)\ncpu .*usable\ncuda .*\nopencl .*\nemulator .*usable", Run.Of("devices").Succeeded().Output);

    [Theory]
    [InlineData(0.256, 12.1, "fitting 25%, 13 s left")]
    [InlineData(0.5, 600.0, "fitting 50%, 10 min left")]
    [InlineData(null, null, "fitting")]
    public void ProgressGivesTheTimeLeft(double? fraction, double? seconds, string line)
    {
        TimeSpan? remaining = seconds is { } left ? TimeSpan.FromSeconds(left) : null;
        Assert.Equal(line, ProgressLine.Describe("fitting", new(FitStage.Fitting, fraction, remaining)));
    }
}
