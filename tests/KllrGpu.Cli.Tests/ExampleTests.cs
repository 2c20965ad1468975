using System.Diagnostics;
using System.Text.RegularExpressions;
using KllrGpu.Plots;

namespace KllrGpu.Cli.Tests;

/// <summary>Runs the examples of the manual and the help. The C# is repeated here, line for line.</summary>
public partial class ExampleTests
{
    private const string FromSource = "dotnet run -c Release --project src/KllrGpu.Cli -- ";

    /// <summary>The tool itself, and each command that its help lists.</summary>
    public static TheoryData<string> Commands =>
        ["", .. CommandName().Matches(Run.Of("--help").Output.Split("Commands:")[1].Split("Example")[0])
            .Select(name => name.Value)];

    [Theory]
    [InlineData("README.md")]
    [InlineData("docs/library.md")]
    [InlineData("docs/figures.md")]
    public void EveryBlockOfCSharpIsInThisFile(string page)
    {
        string source = Unindented(Read("tests/KllrGpu.Cli.Tests/ExampleTests.cs"));
        string[] blocks = Blocks(page, "csharp");

        Assert.NotEmpty(blocks);
        Assert.All(blocks, block => Assert.Contains(Unindented(block), source));
    }

    // The examples are for users, who have no test to cancel.
#pragma warning disable xUnit1051
    [Fact]
    public void TheLibraryExamplesRun()
    {
        var random = new Random(1);
        double[] mass = [.. Enumerable.Range(0, 5000).Select(_ => 12 + 2 * random.NextDouble())];
        double[] gas = [.. mass.Select(each => 1.5 * each + 0.1 * random.NextDouble())];
        gas[0] += 1;

        var catalog = Catalog.FromColumns(Column.Of("mass", mass), Column.Of("gas", gas));
        FitResult fit = Kllr.Fit(catalog, new FitOptions { X = ["mass"], Y = ["gas"], Width = 0.3 });
        Curve slope = fit.Slope("gas");

        double[] ratio =
            [.. fit.Scatter().Realization(7).Zip(slope.Realization(7), (scatter, beta) => scatter / beta)];

        Assert.All(slope.Values, value => Assert.Equal(1.5, value, tolerance: 0.05));
        Assert.Equal(fit.Scales.Count, ratio.Count(value => value > 0));

        var halves = new Split("gas") { Bins = 2, Mode = SplitMode.Residuals };
        var clipped = new FitOptions { X = ["mass"], Y = ["gas"], Clip = 4 };
        Analysis analysis = Kllr.Analyze(catalog, clipped, new AnalysisOptions { Split = halves, Residuals = new() });
        bool[] rejected = Kllr.Fit(catalog, clipped).Clipped(catalog);

        using var file = new MemoryStream();
        analysis.Save(file);
        file.Position = 0;
        (double[] mean, double[] scatter) = Analysis.Load(file).Fits[0].Predict(catalog);

        string[] kinds = [.. mass.Select((_, row) => row % 2 == 0 ? "early" : "late")];
        var typed = Catalog.FromColumns(Column.Of("mass", mass), Column.Of("gas", gas), Column.Of("kind", kinds));
        FitResult late = Kllr.Analyze(typed, clipped, new AnalysisOptions { Split = new Split("kind") }).Fits[1];

        Assert.Equal("kind = late", late.Subset);
        Assert.True(rejected[0]);
        Assert.Equal(1.5 * mass[1] + 0.05, mean[1], tolerance: 0.05);
        Assert.InRange(scatter[1], 0.005, 0.05);

        var options = new FitOptions { X = ["mass"], Y = ["gas"], Width = 0.1 };
        var summary = new Summary(options, part: 0);
        summary.Add(catalog);

        var other = new Summary(options, part: 1);
        other.Add(catalog);
        summary.Merge(other);

        FitResult wider = summary.Fit(options with { Width = 0.25, Bins = 40 });

        Assert.Equal((2 * mass.Length, 40), (wider.Run.RowsUsed, wider.Scales.Count));
    }

    [Fact]
    public void TheFiguresExampleRuns()
    {
        using var temporary = new TempFolder();
        string folder = temporary.Root;
        var random = new Random(1);
        string[] names = ["mass", "gas", "stars"];
        var catalog = Catalog.FromColumns(
        [
            .. names.Select(name => Column.Of(name, Draw(() => 12 + random.NextDouble()))),
            Column.Of("z", Draw(() => random.Next(2))),
        ]);

        Analysis analysis = Kllr.Analyze(
            catalog,
            new FitOptions { X = ["mass"], Y = ["gas", "stars"], Moments = true },
            new AnalysisOptions { Split = new Split("z"), Densities = true, Residuals = new() });

        var look = new FigureOptions
        {
            Log10 = ["mass", "gas", "stars"],
            Labels = new Dictionary<string, string> { ["mass"] = "M_{200c} [M_{☉}]" },
        };
        Figures.Summary([analysis], look).Save(Path.Join(folder, "summary.pdf"));

        foreach (Figure figure in Figures.All([analysis], look))
        {
            figure.Save(Path.Join(folder, $"{figure.Name}.png"));
        }

        Assert.Equal(6, Directory.GetFiles(folder).Length);

        static double[] Draw(Func<double> value) => [.. Enumerable.Range(0, 500).Select(_ => value())];
    }
#pragma warning restore xUnit1051

    [Fact]
    public void TheCommandsOfTheReadmeRun()
    {
        using var folder = new TempFolder();
        Python.RunFile(Path.Combine(Repository.Root, "tests/Support/write_groups.py"), folder.Root);
        RunInShell(
            folder,
            Blocks("README.md", "sh").SelectMany(block => block.Replace("\\\n", "").Split('\n'))
                .Select(line => line.Replace(FromSource, "kllr "))
                .Where(line => line.StartsWith("kllr ", StringComparison.Ordinal)));
    }

    [Fact]
    public void TheTutorialRuns()
    {
        using var folder = new TempFolder();
        RunInShell(folder, Blocks("docs/tutorial.md", "sh"));
        Assert.True(File.Exists(folder["compared/summary.pdf"]));
        Assert.True(File.Exists(folder["median/quantiles.png"]));
    }

    [Fact]
    public void TheFigureForAPaperIsDrawn()
    {
        using var folder = new TempFolder();
        File.Copy(Repository.Shared("catalogs/TNG300_Halos.csv"), folder["TNG300_Halos.csv"]);
        RunInShell(folder, Blocks("docs/figures.md", "sh"));
        Assert.Contains("/MediaBox [0 0 241 184]", File.ReadAllText(folder["paper/summary.pdf"]));
    }

    [Theory]
    [MemberData(nameof(Commands))]
    public void EachHelpHasAnExampleThatRunsAsPrinted(string command)
    {
        using var folder = new TempFolder();
        string example = Run.Of($"{command} --help").Succeeded().Output.Split("Example, in a checkout:\n")[1];

        Assert.Contains($"  kllr {command}", example);
        RunInShell(folder, [example]);
    }

    /// <summary>Runs commands in Bash, in a folder that has the checkout's test data. Each must succeed.</summary>
    private static void RunInShell(TempFolder folder, IEnumerable<string> commands)
    {
        Assert.SkipWhen(OperatingSystem.IsWindows(), "Runs them in Bash.");
        Directory.CreateSymbolicLink(folder["tests"], Path.Combine(Repository.Root, "tests"));
        string script = string.Join('\n', commands);
        Assert.Contains("kllr ", script);

        // The launcher is handed the runtime and the tool as $1 and $2.
        const string Prelude = """cd "$0"; host=$1 tool=$2; kllr() { "$host" "$tool" "$@"; }""";
        using Process shell = Run.Launch(["bash", "-ec", $"{Prelude}\n{script}", folder.Root], "");
        Run.Finish(shell).Succeeded();
    }

    private static string Read(string path) => File.ReadAllText(Path.Combine(Repository.Root, path));

    private static string[] Blocks(string page, string language) =>
        [.. Block().Matches(Read(page)).Where(block => block.Groups[1].Value == language)
            .Select(block => block.Groups[2].Value)];

    private static string Unindented(string text) => string.Join('\n', text.Split('\n').Select(line => line.Trim()));

    [GeneratedRegex(@"^```(\w+)\n(.*?)^```", RegexOptions.Multiline | RegexOptions.Singleline)]
    private static partial Regex Block();

    [GeneratedRegex(@"(?<=^  )\w+", RegexOptions.Multiline)]
    private static partial Regex CommandName();
}
