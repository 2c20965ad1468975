using System.Text.Json.Nodes;
using KllrGpu.Storage;

namespace KllrGpu.Cli.Tests;

/// <summary>Opens the files that version 1 of each format gave. tests/data/formats/write has their commands.</summary>
public class StoredFormatTests
{
    private static readonly string Rows = $"'{Sample("rows.0.csv")}' '{Sample("rows.1.csv")}'";

    [Fact]
    public void AResultHasItsRecordedCurves()
    {
        Analysis analysis = LoadResult();
        string[][] recorded = Run.RowsOf(File.ReadAllText(Sample("result.csv")));

        Assert.Equal(recorded.Length, analysis.Fits.Sum(fit => fit.Curves.Count * fit.Scales.Count));
        foreach (string[] row in recorded)
        {
            FitResult fit = analysis.Fits.Single(fit => fit.Subset == row[0]);
            Curve curve = fit.Curves.Single(
                curve => (curve.Name, curve.Y ?? "", curve.Other ?? "") == (row[3], row[4], row[5]));
            int point = fit.Scales.ToList().IndexOf(Run.Number(row[2]));
            Assert.Equal(
                row[6..10].Select(Run.Number),
                [curve.Values[point], curve.StandardErrors[point], curve.Lower[point], curve.Upper[point]]);
        }
    }

    [Fact]
    public void AResultLosesNothingOnTheWayIn()
    {
        Analysis analysis = LoadResult();
        using var saved = new MemoryStream();
        analysis.Save(saved);
        JsonObject stored = JsonNode.Parse(File.ReadAllText(Sample("result.json")))!.AsObject();

        // These two describe the release that writes the file, and not the result.
        stored.Remove("version");
        stored.Remove("kllr");

        Assert.Equal((2, 2), (analysis.Fits.Count, analysis.Densities.Count));
        Assert.Contains(analysis.Fits, fit => fit.Run.RowsClipped > 0);
        Assert.Empty(Leaves(stored).Except(Leaves(JsonNode.Parse(saved.ToArray()))));
    }

    [Theory]
    [InlineData("part.0.kllr")]
    [InlineData("part.1.kllr")]
    public void EachShardHoldsLooseRowsAndSummedCells(string name)
    {
        using FileStream file = File.OpenRead(Sample(name));
        double[][] arrays = SummaryFile.Format.Read(file, (_, arrays) => arrays);

        Assert.NotEmpty(arrays[2]);
        Assert.Contains(arrays[3..].Chunk(4), cell => cell[3].Length > 0);
    }

    [Fact]
    public void ShardsGiveTheirRecordedFit() => Run.AssertSameResult(
        File.ReadAllText(Sample("summary.csv")),
        Run.Of($"fit '{Sample("part.0.kllr")}' '{Sample("part.1.kllr")}'").Succeeded().Output);

    [Theory]
    [InlineData(0, 1)]
    [InlineData(1, 0)]
    public void AStoredShardMergesWithANewOne(int stored, int fresh)
    {
        using var folder = new TempFolder();
        string job = $"{Rows} --x x --y y1 --width 8 --bins 3 --bootstrap 20";
        Run.Of($"summarize {job} --shard {fresh}/2 --out '{folder["new.kllr"]}'").Succeeded();
        Run.Of($"merge '{Sample($"part.{stored}.kllr")}' '{folder["new.kllr"]}' --out '{folder["all.kllr"]}'")
            .Succeeded();

        Run.AssertSameResult(
            Run.Of($"fit {job} --resampling grouped").Succeeded().Output,
            Run.Of($"fit '{folder["all.kllr"]}'").Succeeded().Output);
    }

    /// <summary>Only users' scripts read an archive, so what must last is each array that they were given.</summary>
    [Fact]
    public void ANewArchiveHasEveryArrayOfTheStoredOne()
    {
        const string Compare = """
            import sys, numpy
            stored, fresh = numpy.load(sys.argv[1]), numpy.load("new.npz")
            recorded = numpy.genfromtxt(sys.argv[2], delimiter=",", skip_header=1, usecols=6)
            numpy.testing.assert_array_equal(stored["value"].ravel(), recorded)
            for name in set(stored.files) - {"format_version"}:
                want, got = stored[name], fresh[name]
                assert (want.dtype.kind, want.shape) == (got.dtype.kind, got.shape), name
                if want.dtype.kind == "f":
                    numpy.testing.assert_allclose(got, want, rtol=1e-6, atol=1e-8, err_msg=name)
                else:
                    numpy.testing.assert_array_equal(got, want, err_msg=name)
            """;
        using var folder = new TempFolder();
        Run.Of($"fit {Rows} --x x --y y1 y2 --width 1 --bins 3 --bootstrap 20 --moments --clip 2.5 --split y3 "
            + $"--split-bins 2 --realizations '{folder["new.npz"]}'").Succeeded();

        Python.Run(Compare, folder.Root, Sample("realizations.npz"), Sample("result.csv"));
    }

    private static string Sample(string name) => Repository.Data($"formats/v1/{name}");

    private static Analysis LoadResult()
    {
        using FileStream file = File.OpenRead(Sample("result.json"));
        return Analysis.Load(file);
    }

    /// <summary>Every value that is not null, as path=value.</summary>
    private static IEnumerable<string> Leaves(JsonNode? node) => node switch
    {
        JsonObject members => members.SelectMany(member => Leaves(member.Value)),
        JsonArray items => items.SelectMany(Leaves),
        null => [],
        _ => [$"{node.GetPath()}={node.ToJsonString()}"],
    };
}
