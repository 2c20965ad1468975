using static System.FormattableString;

namespace KllrGpu.Cli.Tests;

/// <summary>Galaxies with log masses from 9 to 12, of which all above 10.5 have a star formation rate of 0.</summary>
public sealed class QuenchedGalaxyTests : IDisposable
{
    private const string Grid = "--grid 9.1 10 10.5 11 11.9 --bootstrap 20";
    private const string Edge = "--grid 9.1 10.5 11.9 --width 0.7 --bootstrap 20";

    private readonly TempFolder _folder = new();

    public void Dispose() => _folder.Dispose();

    [Theory]
    [InlineData(600, "log10(sfr)", "'log10(max(sfr, FLOOR))'")]
    [InlineData(600, "log10(sfr) - m", "'max(log10(sfr) - m, FLOOR)'")]
    [InlineData(70_000, "ln(sfr/m)", "'ln(max(sfr/m, FLOOR))'")]
    public void TheFloorThatIsSuggestedKeepsEveryRow(int rows, string y, string suggested)
    {
        string fit = $"fit '{Galaxies(rows)}' --x m {Grid} --split half";
        string warnings = Run.Of($"{fit} --y '{y}'").Succeeded().Error;
        Assert.Contains(Invariant($"the logarithm of 0 in {rows / 2:N0} rows"), warnings);
        Assert.Contains(suggested, warnings);
        Assert.DoesNotContain("dropped", Run.Of($"{fit} --y {suggested.Replace("FLOOR", "1e-3")}").Succeeded().Error);
    }

    [Theory]
    [InlineData("--x m --y 'log10(m - 9.5)'")]
    [InlineData("--x 'log10(sfr)' --y m")]
    public void NoFloorIsSuggestedForNegativeValuesOrForTheScale(string columns)
    {
        string warnings = Run.Of($"fit '{Galaxies(600)}' {columns} --bootstrap 0").Succeeded().Error;
        Assert.Contains("dropped", warnings);
        Assert.DoesNotContain("FLOOR", warnings);
    }

    /// <summary>A line through a window beside a step overshoots it, by symmetry as far above 1 as below 0.</summary>
    [Theory]
    [InlineData(600, "")]
    [InlineData(70_000, "--split half")]
    public void AFractionIsFlaggedWhereItsLineLeavesZeroToOne(int rows, string more)
    {
        Run run = Run.Of($"fit '{Galaxies(rows)}' --x m --y 'sfr < 0.1' {Edge} {more}").Succeeded();
        AssertFlagged(run);
    }

    [Fact]
    public void AStoredSummaryStillKnowsAFraction()
    {
        string summary = $"'{_folder["a.kllr"]}'";
        Run.Of($"summarize '{Galaxies(600)}' --x m --y 'sfr < 0.1' --width 0.7 --out {summary}").Succeeded();
        AssertFlagged(Run.Of($"fit {summary} {Edge}").Succeeded());
    }

    [Theory]
    [InlineData("'2 * (sfr < 0.1)' " + Edge)]
    [InlineData("'sfr < 0.1' --kernel tophat " + Grid)]
    public void OtherResponsesAndExactZerosAndOnesAreNotFlagged(string flags)
    {
        Run run = Run.Of($"fit '{Galaxies(600)}' --x m --y {flags}").Succeeded();
        Assert.DoesNotContain("unphysical", run.Output + run.Error);
    }

    [Fact]
    public void ACommaInAnExpressionStaysInItsField()
    {
        Run run = Run.Of($"fit '{Galaxies(600)}' --x m --y 'max(sfr, 1)' 'min(sfr,1)' {Grid}").Succeeded();
        Assert.Contains(",correlation,\"max(sfr, 1)\",\"min(sfr,1)\",", run.Output);
    }

    private static void AssertFlagged(Run run)
    {
        string[][] means =
            [.. run.Output.Split('\n').Select(line => line.Split(',')).Where(f => f is [_, _, _, "mean", ..])];
        Assert.Equal(["unphysical", "ok", "unphysical"], means[..3].Select(fields => fields[^1]));
        Assert.StartsWith("-0.0", means[0][6]);
        Assert.StartsWith("1.0", means[2][6]);
        Assert.Contains("'sfr < 0.1' is a fraction", run.Error);
        Assert.DoesNotContain("variance", run.Error);
    }

    private string Galaxies(int rows) => _folder.Write("galaxies.csv", string.Join('\n', Enumerable.Range(0, rows)
        .Select(row => Invariant($"{9 + 3 * (row + 0.5) / rows},{(row < rows / 2 ? 1 + row % 7 : 0)},{row % 2}"))
        .Prepend("m,sfr,half")));
}
