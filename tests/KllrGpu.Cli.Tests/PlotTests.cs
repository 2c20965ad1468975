namespace KllrGpu.Cli.Tests;

public sealed class PlotTests : IDisposable
{
    private const string Fit = "fit $ --x x --bootstrap 20 --bins 7";

    private readonly TempFolder _folder = new();

    public void Dispose() => _folder.Dispose();

    [Fact]
    public void AFitWritesTheFiguresThatApplyAndPrintsTheSameNumbers()
    {
        Run run = Run.Of($"{Fit} --y y1 --plot '{_folder["new/figures"]}' --plot-format svg PDF").Succeeded();
        Assert.Equal(["residuals.pdf", "residuals.svg", "summary.pdf", "summary.svg"], Files("new/figures"));
        Assert.Contains(">rows<", File.ReadAllText(_folder["new/figures/summary.svg"]));
        Assert.Equal(Run.Of($"{Fit} --y y1").Output, run.Output);
    }

    [Fact]
    public void ASavedResultRedrawsTheSameFigures()
    {
        const string Look = "--label y1=M_{gas} --log10 x --overlay --limits slope=-9:9 --title Halos";
        Run.Of($"{Fit} --y y1 y2 --out '{_folder["a.json"]}' --plot '{_folder["first"]}' {Look}").Succeeded();
        Run.Of($"plot '{_folder["a.json"]}' --plot '{_folder["again"]}' {Look}").Succeeded();
        Assert.Equal(["correlation.png", "covariance.png", "residuals.png", "summary.png"], Files("again"));
        Assert.All(Files("again"), name => Assert.Equal(
            File.ReadAllBytes(_folder[$"first/{name}"]), File.ReadAllBytes(_folder[$"again/{name}"])));
    }

    [Fact]
    public void OverlaidResultsAreNamedAfterTheirFiles()
    {
        Run.Of($"{Fit} --y y1 --out '{_folder["narrow.json"]}'").Succeeded();
        Run.Of($"{Fit} --y y1 y2 --width 0.4 --out '{_folder["wide.json"]}'").Succeeded();
        string results = $"'{_folder["narrow.json"]}' '{_folder["wide.json"]}'";
        Run.Of($"plot {results} --y y1 --plot '{_folder["both"]}' --plot-format svg").Succeeded();
        string svg = File.ReadAllText(_folder["both/summary.svg"]);
        Assert.Contains(">narrow<", svg);
        Assert.Contains(">wide<", svg);
        Assert.DoesNotContain(">y2<", svg);
    }

    [Fact]
    public void MergedSummariesDrawTheCurvesOfTheirRows()
    {
        const string Options = "--x x --y y1 y2 --bootstrap 20 --bins 7 --moments";
        string rows = $"'{_folder["rows.*.npy"]}'", whole = $"'{_folder["whole.kllr"]}'";
        Run.Of($"simulate --seed 0 --out '{_folder["rows.0.npy"]}'").Succeeded();
        Run.Of($"simulate --seed 1 --out '{_folder["rows.1.npy"]}'").Succeeded();
        Run.Of($"summarize {rows} {Options} --shard 0/2 --out '{_folder["0.kllr"]}'").Succeeded();
        Run.Of($"summarize {rows} {Options} --shard 1/2 --out '{_folder["1.kllr"]}'").Succeeded();
        Run.Of($"merge '{_folder["?.kllr"]}' --out {whole}").Succeeded();

        Run.Of($"fit {whole} --out '{_folder["a.json"]}' {Into("sums")}").Succeeded();
        Run.Of($"plot '{_folder["a.json"]}' {Into("saved")}").Succeeded();
        Run.Of($"fit {rows} {Options} --resampling grouped {Into("rows")}").Succeeded();

        Assert.Equal(["correlation.svg", "covariance.svg", "moments.svg", "summary.svg"], Files("sums"));
        Assert.All(Files("sums"), name => Assert.Equal(Svg($"sums/{name}"), Svg($"saved/{name}")));
        Assert.All(Files("sums")[..^1], name => Assert.Equal(Svg($"rows/{name}"), Svg($"sums/{name}")));
        Assert.DoesNotContain("rows per bin", Svg("sums/summary.svg"));
        Assert.Contains("rows per bin", Svg("rows/summary.svg"));
        Assert.Contains("Draw it with 'kllr fit", Run.Of($"plot {whole} {Into("none")}").Error);

        string Into(string folder) => $"--plot '{_folder[folder]}' --plot-format svg --label y1=gas";

        string Svg(string path) => Run.ReadSvg(_folder[path]);
    }

    [Fact]
    public void AColumnsNameNeverBecomesAFilesName()
    {
        Run.Of($"{Fit} --y y1/2 --plot '{_folder["figures"]}' --plot-format svg").Succeeded();
        Assert.Equal(["figures"], Files(""));
        Assert.Equal(["residuals.svg", "summary.svg"], Files("figures"));
    }

    [Fact]
    public void TheToolAloneMakesAFigureForAJournal()
    {
        string observed = _folder.Write("observed.csv", "m,s,e\n-0.5,0.4,0.05\n0.5,0.3,0.02\n0,9,1\n");
        Run run = Run.Of(
            $"{Fit} --y y1 --split y3 --split-bins 2 --subset-names low high --colors navy c71585 --panels scatter "
            + @"--size column 6cm --font-size 8 --label 'scatter=$\sigma_{\rm int} \nope$' --hide-legend band status "
            + $"--limits x=-1:1 scatter:y1=0:1 --points '{observed}' x=m y=s yerr=e panel=scatter 'where=e < 1' "
            + $"--plot '{_folder["paper"]}' --plot-format svg").Succeeded();

        Assert.Equal(["summary.svg"], Files("paper"));
        string svg = File.ReadAllText(_folder["paper/summary.svg"]);
        string[] parts =
            ["width=\"241pt\" height=\"170pt\"", ">low<", ">high<", ">observed<", ">σ<", ">int<", "#C71585"];
        Assert.All(parts, part => Assert.Contains(part, svg));
        Assert.DoesNotContain("band", svg);
        Assert.Contains(@"warning: The LaTeX command \nope", run.Error);
        Assert.DoesNotContain("beyond the frame", run.Error);
    }

    [Fact]
    public void AResultNeverReplacesTheFileOfPoints()
    {
        string observed = _folder.Write("observed.csv", "x,y1\n0,1\n");
        Run run = Run.Of($"{Fit} --y y1 --points '{observed}' --out '{observed}' --plot '{_folder["figures"]}'");
        Assert.Contains("is an input", run.Error);
        Assert.Equal("x,y1\n0,1\n", File.ReadAllText(observed));
    }

    [Fact]
    public void TheDemoDrawsThePapersFiguresWithTheTruth()
    {
        Run.Of($"demo --rows 500 --plot '{_folder.Root}' --plot-format svg").Succeeded();
        Assert.Equal(["correlation.svg", "covariance.svg", "moments.svg", "residuals.svg", "summary.svg"], Files(""));
        Assert.Contains(">truth<", File.ReadAllText(_folder["correlation.svg"]));
    }

    [Theory]
    [InlineData("--label y1=gas", "--label: This is for figures")]
    [InlineData("--plot DIR --label y9=gas", "--label: 'y9=gas'")]
    [InlineData("--plot DIR --log10 y9", "--log10: 'y9'")]
    [InlineData("--plot DIR --plot-format gif", "--plot-format: 'gif'")]
    [InlineData("--plot DIR --limits slope=2:1", "--limits: 'slope=2:1'")]
    [InlineData("--plot DIR --limits y9=0:1", "An axis is x, a response (y1)")]
    [InlineData("--plot DIR --limits slope:y9=0:1", "--limits: 'y9' is none of the responses")]
    [InlineData("--plot DIR --panels kurtosis", "--panels: The panel of the kurtosis needs a fit with moments")]
    [InlineData("--plot DIR --size 3.3", "--size: '3.3' is not column, page, or a length")]
    [InlineData("--plot DIR --font-size 200", "--font-size: It must be from 4 to 72")]
    [InlineData("--plot DIR --colors bleu", "--colors: 'bleu' is not a colour")]
    [InlineData("--plot DIR --hide-legend bands", "--hide-legend: 'bands' is not one of")]
    [InlineData("--plot DIR --points 30", "The number of grid points is --bins")]
    [InlineData("--plot DIR --points $ y=gas", "--points: There is no column 'gas'")]
    [InlineData("--plot DIR --points $ y-plus=y2", "both y-minus and y-plus")]
    [InlineData("--plot DIR --points $ shape=o", "'shape' is none of")]
    [InlineData("--plot $", "is not a folder")]
    public void BadFlagsAreRefusedBeforeTheFit(string flags, string message)
    {
        Run run = Run.Of($"{Fit} --y y1 {flags.Replace("DIR", $"'{_folder["figures"]}'")}");
        Assert.Equal((2, ""), (run.Code, run.Output));
        Assert.Contains(message, run.Error);
        Assert.Empty(Files(""));
    }

    [Theory]
    [InlineData("--y y2", "--y: 'y2' is none of the responses: y1")]
    [InlineData("--names a b", "--names: There must be one name for each result")]
    public void BadFlagsOfPlotAreRefusedByName(string flags, string message)
    {
        Run.Of($"{Fit} --y y1 --out '{_folder["a.json"]}'").Succeeded();
        Run run = Run.Of($"plot '{_folder["a.json"]}' --plot '{_folder["figures"]}' {flags}");
        Assert.Equal(2, run.Code);
        Assert.Contains(message, run.Error);
        Assert.Equal(["a.json"], Files(""));
    }

    [Fact]
    public void ANewFolderOfFiguresCanHoldTheResult()
    {
        Run.Of($"{Fit} --y y1 --out '{_folder["run/fit.csv"]}' --plot '{_folder["run"]}'").Succeeded();
        Assert.Equal(["fit.csv", "residuals.png", "summary.png"], Files("run"));
    }

    [Fact]
    public void AFileThatIsNoResultIsNamed()
    {
        Run run = Run.Of($"plot '{_folder.Write("other.json", "{}")}' --plot '{_folder["figures"]}'");
        Assert.Equal(1, run.Code);
        Assert.Contains("other.json", run.Error);
    }

    private string[] Files(string folder) =>
        [.. new DirectoryInfo(_folder[folder]).GetFileSystemInfos().Select(entry => entry.Name).Order()];
}
