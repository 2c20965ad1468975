using KllrGpu.Catalogs;

namespace KllrGpu.Cli.Tests;

public class AnalysisTests
{
    private static readonly FitOptions Options =
        new() { X = ["x"], Y = ["y1_obs", "y2_obs"], YErrors = ["y1_err", "y2_err"], Bins = 4, Bootstrap = 20 };
    private const string Fit = "fit $ --x x --y y1_obs y2_obs --y-err y1_err y2_err --bins 4 --bootstrap 20";

    private static CancellationToken Token => TestContext.Current.CancellationToken;

    [Fact]
    public void EachFlagReachesTheLibrary()
    {
        (string Flags, FitOptions Fit, AnalysisOptions Analysis, string Said)[] cases =
        [
            ("--split y3 --split-bins 2 --split-mode residuals --width 0.1 0.3", Options,
                new() { Split = new("y3") { Bins = 2, Mode = SplitMode.Residuals }, Sweep = [0.1, 0.3] },
                "in 2 subsets"),
            ("--split y3 --split-edges -3 -1 --n-eff 200", Options with { EffectiveRows = 200 },
                new() { Split = new("y3") { Edges = [-3, -1] } }, "in 3 subsets"),
            ("--width auto --clip 3", Options with { AutoWidth = true, Clip = 3 }, new(), "chose the width"),
            ("--cluster x_tied --simultaneous --proxy --noise-corrected --scatter-factor ln10",
                Options with
                {
                    Cluster = "x_tied",
                    Simultaneous = true,
                    Proxy = true,
                    NoiseCorrected = true,
                    ScatterFactor = Math.Log(10),
                },
                new(), "biased"),
        ];
        foreach (var (flags, fit, analysis, said) in cases)
        {
            var want =
                from result in Kllr.Analyze(CatalogFile.Open(Run.Simulated), fit, analysis, null, Token).Fits
                from curve in result.Curves
                from point in Enumerable.Range(0, result.Scales.Count)
                select (result.Subset ?? "", result.Widths[point], curve.Name, curve.Upper[point]);
            Run run = Run.Of($"{Fit} {flags}").Succeeded();
            Assert.Equal(want, run.Rows.Select(row => (row[0], Run.Number(row[1]), row[3], Run.Number(row[9]))));
            Assert.Contains(said, run.Error);
        }
    }

    [Theory]
    [InlineData("--split-bins 3", "--split-bins: Name the column")]
    [InlineData("--split y3 --split-edges 2 1", "--split: The edges must be finite and rise")]
    [InlineData("--width 0.1 0.2 --clip 3", "--clip:")]
    [InlineData("--width 0.1 --n-eff 30", "--n-eff: Give either")]
    [InlineData("--n-eff 0", "--n-eff:")]
    [InlineData("--realizations all.txt", "--realizations: 'all.txt' must end in .npz")]
    public void AMistakeNamesItsFlag(string flags, string message)
    {
        Run run = Run.Of($"{Fit} {flags}");
        Assert.Equal(2, run.Code);
        Assert.Contains(message, run.Error);
    }

    [Fact]
    public void NumpyLoadsTheRealizations()
    {
        using var folder = new TempFolder();
        Run.Of($"{Fit} --realizations '{folder["all.npz"]}' --out '{folder["fit.json"]}'").Succeeded();
        string printed = Python.Run(
            "import numpy\nf = numpy.load('all.npz')\n"
            + "i = ((f['quantity'] == 'slope') & (f['y'] == 'y2_obs')).argmax()\n"
            + "print(f['format_version'], *f['realizations'].shape, f['other'][i], "
            + "*f['realizations'][i].std(0, ddof=1))",
            folder.Root);

        using FileStream saved = File.OpenRead(folder["fit.json"]);
        string[] words = printed.Trim().Split();
        Assert.Equal(["1", "12", "20", "4", "x"], words[..5]);
        IReadOnlyList<double> errors = Analysis.Load(saved).Fits[0].Slope("y2_obs").StandardErrors;
        Assert.Equal(errors, words[5..].Select(Run.Number), (a, b) => Math.Abs(a / b - 1) < 1e-12);
    }

    [Fact]
    public void ResidualsKeepEveryRowsPlace()
    {
        var reading = new CatalogOptions { Where = "y3 < -1" };
        Catalog catalog = CatalogFile.Open(Run.Simulated, reading);
        FitResult fit = Kllr.Fit(catalog, new FitOptions { X = ["x"], Y = ["y2"] }, null, Token);
        double[] want = fit.Residuals(catalog, Token)[0];
        Run run = Run.Of("residuals $ --x x --y y1 y2 --where 'y3 < -1'").Succeeded();

        Assert.StartsWith("row,y1,y2\n", run.Output);
        Assert.Equal(want.Index(), run.Rows.Select(row => ((int)Run.Number(row[0]), Run.Number(row[2]))),
            (a, b) => a.Item1 == b.Item1 && (a.Item2.Equals(b.Item2) || Math.Abs(a.Item2 - b.Item2) < 1e-10));
        Assert.Equal(CatalogFile.Open(Run.Simulated).Load("y3")[0].Select(y => y >= -1), want.Select(double.IsNaN));
        Assert.Contains("residuals of 'y2': mean", run.Error);
    }

    [Fact]
    public void WithASplitEachRowIsMeasuredFromItsOwnSubset()
    {
        string[][] split = Run.Of("residuals $ --x x --y y1 --range -1 1 --split y2 --split-edges 0").Succeeded().Rows;
        string[][] upper = Run.Of("residuals $ --x x --y y1 --range -1 1 --where 'y2 >= 0'").Succeeded().Rows;
        var both = upper.Zip(split).Where(rows => rows.First[1] != "NaN").ToArray();

        Assert.True(both.Length > 500);
        Assert.All(both, rows => Assert.Equal(Run.Number(rows.First[1]), Run.Number(rows.Second[1]), 1e-9));
    }

    [Fact]
    public void TheDistributionIntegratesToOne()
    {
        using var folder = new TempFolder();
        const string Histogram = "--histogram-bins 10 --histogram-range -10 10";
        Run run = Run.Of($"residuals $ --x x --y y3 {Histogram} --distribution '{folder["d.csv"]}'").Succeeded();
        string[][] rows = Run.RowsOf(File.ReadAllText(folder["d.csv"]));

        Assert.Equal("", run.Output);
        Assert.Equal(["count", "mean", "deviation", "skewness", "kurtosis", "density", "quantile"],
            rows.Select(row => row[3]).Distinct());
        Assert.Equal(1, rows.Where(row => row[3] == "density").Sum(row => 2 * Run.Number(row[5])), 1e-12);
    }
}
