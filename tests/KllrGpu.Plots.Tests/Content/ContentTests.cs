using KllrGpu.Plots.Panels;

namespace KllrGpu.Plots.Tests;

public class ContentTests
{
    private static readonly FitOptions Gas = Samples.Options with { Y = ["gas"], Moments = false, Proxy = false };

    [Fact]
    public void AllGivesTheFiguresThatApply()
    {
        Assert.Equal(
            ["summary", "moments", "covariance", "correlation", "residuals", "proxy"],
            Figures.All([Samples.Whole]).Select(figure => figure.Name));
        Analysis plain = Samples.Analyze(Gas);
        Assert.Equal("summary", Assert.Single(Figures.All([plain])).Name);
        Assert.Contains("Moments", Assert.Throws<OptionException>(() => Figures.Moments([plain])).Message);
    }

    [Fact]
    public void TheSummaryHoldsEachSubsetsNumbersInItsOwnColour()
    {
        Figure figure = Figures.Summary([Samples.ByEpoch]);
        Trace[] slopes = Estimates(figure.Sheet.Rows[1][1]);
        foreach ((int subset, FitResult fit) in Samples.ByEpoch.Fits.Index())
        {
            Assert.Equal(fit.Slope("stars").Values, slopes[subset].Knots.Select(knot => knot.Y));
            Assert.Equal(fit.Slope("stars").Upper, slopes[subset].Knots.Select(knot => knot.Upper));
            Assert.Equal(figure.Sheet.Legend[subset].Color, slopes[subset].Color);
        }

        Assert.NotEqual(slopes[0].Color, slopes[1].Color);
        Assert.Equal(["z = 0", "z = 1", "68% band"], figure.LegendTexts()[..3]);
        Assert.Equal("stars", Assert.Single(figure.Sheet.Rows[0][1].Shadings).Density.Y);
    }

    [Fact]
    public void TrianglesPutEachPairUnderOneNameAndBesideTheOther()
    {
        FitResult fit = Samples.Whole.Fits[0];
        Sheet correlation = Figures.Correlation([Samples.Whole], new() { Y = ["spin", "gas", "stars"] }).Sheet;
        Assert.Equal([1, 2], correlation.Rows.Select(row => row.Count));
        Assert.Equal("gas", $"{correlation.Rows[1][1].Title}");
        Assert.Equal("stars", $"{correlation.Rows[1][0].Y.Lines[^1]}");
        Assert.Equal(fit.Correlation("gas", "stars").Values, Values(correlation.Rows[1][1]));

        Sheet covariance = Figures.Covariance([Samples.Whole]).Sheet;
        Assert.Equal(fit.Covariance("gas", "spin").Values, Values(covariance.Rows[2][0]));
        Assert.Equal(fit.Scatter("stars").Values.Select(s => s * s), Values(covariance.Rows[1][1]));
    }

    [Fact]
    public void ResponsesWidthsAndResultsOverlay()
    {
        Figure responses = Figures.Moments([Samples.Whole], new() { Overlay = true });
        Assert.Equal(3, Estimates(Assert.Single(responses.Sheet.Rows[0])).Length);
        Assert.Equal(["gas", "stars", "spin"], responses.LegendTexts()[..3]);

        Analysis swept = Samples.Analyze(Gas, new() { Sweep = [0.1, 0.3] });
        Analysis two = Samples.Analyze(Gas with { X = ["mass", "spin"] }, Samples.ForFigures);
        Figure both = Figures.Summary([swept, two], new() { Names = ["A", "B"] });
        Assert.Equal(["A, width 0.1", "A, width 0.3", "B"], both.LegendTexts()[..3]);
        Assert.Equal([3, 3, 1, 3], both.Sheet.Panels.Select(panel => Estimates(panel).Length));
        Assert.Empty(both.Sheet.Rows[0][0].Shadings);
    }

    [Theory]
    [InlineData("gas", 0)]
    [InlineData("gas", 40)]
    [InlineData("spin", 40)]
    public void TheNoiseOfAConstantSlopeFillsLittleOfItsPanel(string y, int realizations)
    {
        Analysis analysis = Samples.Analyze(Gas with { Y = [y], Range = (13.3, 14.7), Bootstrap = realizations });
        Panel slope = Figures.Summary([analysis]).Sheet.Rows[1][0];
        Assert.InRange((Values(slope).Max() - Values(slope).Min()) / slope.Y.Range.Span, 0.001, 0.3);
    }

    [Fact]
    public void AnUnsortedGridIsDrawnInOrderWithItsDoubtfulStretchesApart()
    {
        Analysis analysis = Samples.Analyze(Gas with { Bins = null, Grid = [14, 15.1, 13.5, 14.5, 30] });
        Figure figure = Figures.Summary([analysis]);
        Assert.Equal(
            [(Stroke.Solid, 13.5, 14.5), (Stroke.Extrapolated, 14.5, 15.1)],
            Estimates(figure.Sheet.Rows[0][0])[0].Stretches().Select(s => (s.Stroke, s.Knots[0].X, s.Knots[^1].X)));
        Assert.Contains("extrapolated", figure.LegendTexts());
    }

    [Fact]
    public void ASubsetWithNoPointsIsNamedAsUndefinedAndAPanelWithNoneSaysSo()
    {
        Analysis split = Samples.Analyze(
            Gas with { Width = 0.05, Range = (13, 13.5) },
            new() { Split = new Split("mass") { Edges = [13, 14.5, 15] } });
        Assert.Equal([false, true], Figures.Summary([split]).LegendTexts()[..2].Select(t => t.Contains("(undefined)")));

        Figure nothing = Figures.Summary([Samples.Analyze(Gas with { Range = (20, 21) })]);
        Assert.All(nothing.Sheet.Panels, panel => Assert.Equal("Undefined at every point", $"{panel.Notes[0]}"));
    }

    [Theory]
    [InlineData("log10(M/(2*h))", "M/(2*h)", true)]
    [InlineData("log10(a) - log10(b)", "log10(a) - log10(b)", false)]
    [InlineData("log_gas", "gas", true)]
    [InlineData("a_{b}", "a_{b}", false)]
    public void AnAxisOfPowersIsNamedForWhatItShows(string column, string label, bool isLog10)
    {
        Analysis analysis = Samples.Analyze(Gas with { Y = [column] });
        Sheet sheet = Figures.Summary([analysis], new() { Log10 = ["log_gas"] }).Sheet;
        Assert.Equal(new Run(label, Script.Normal), Assert.Single(sheet.Rows[0][0].Y.Lines[0].Runs));
        Assert.Equal(isLog10, sheet.Rows[0][0].Y.IsLog10);
    }

    [Theory]
    [InlineData(1, "Scatter [dex]")]
    [InlineData(2.302585092994046, "Scatter [ln]")]
    [InlineData(100, "Scatter × 100")]
    public void TheScatterIsLabelledWithItsUnit(double factor, string label)
    {
        Analysis analysis = Samples.Analyze(Gas with { ScatterFactor = factor });
        Figure figure = Figures.Summary([analysis], new() { Log10 = ["gas"] });
        Assert.Equal(label, $"{figure.Sheet.Rows[2][0].Y.Lines[0]}");
    }

    [Fact]
    public void APoorProxyMakesTheAxisLogarithmicInsteadOfFlatteningTheGoodOnes()
    {
        Panel panel = Assert.Single(Figures.Proxy([Samples.Whole]).Sheet.Panels);
        Assert.True(panel.Y.IsLog10);
        Assert.Equal(
            Samples.Whole.Fits[0].ProxyScatter("gas").Values.Select(Math.Log10),
            Estimates(panel)[0].Knots.Select(knot => knot.Y));
        Assert.False(Figures.Proxy([Samples.Whole], new() { Y = ["gas", "stars"] }).Sheet.Rows[0][0].Y.IsLog10);
    }

    [Fact]
    public void TheSquareOfABandThatReachesBelowZeroStartsAtZero()
    {
        Analysis few = Samples.Analyze(
            Samples.Options with { Simultaneous = true, Percentiles = (0, 100), Width = 0.002, Range = (13.2, 14.8) });
        Trace variance = Estimates(Figures.Covariance([few]).Sheet.Rows[0][0])[0];
        Assert.All(BelowZero(variance, few.Fits[0].Scatter("gas")), knot => Assert.Equal(0, knot.Lower));
    }

    [Fact]
    public void ABandThatReachesBelowZeroRunsOffALogarithmicAxis()
    {
        Analysis analysis = Samples.Analyze(Samples.Options with { Simultaneous = true });
        Panel panel = Assert.Single(Figures.Proxy([analysis]).Sheet.Panels);
        Assert.True(panel.Y.IsLog10);
        Assert.All(
            BelowZero(Estimates(panel)[2], analysis.Fits[0].ProxyScatter("spin")),
            knot => Assert.True(knot.HasBand && knot.Lower < panel.Y.Range.Low));
    }

    [Fact]
    public void EdgesFromQuantilesAreRoundedInTheLegend()
    {
        Analysis halves = Samples.Analyze(Gas, new() { Split = new Split("spin") { Bins = 2 } });
        Assert.Matches(@"^spin from −\d\.\d to −?0\.\d$", Figures.Summary([halves]).LegendTexts()[0]);
    }

    [Fact]
    public void OptionsThatDoNotSuitTheAnalysesAreRefusedByName()
    {
        Assert.Null(Assert.Throws<OptionException>(() => Figures.Summary([])).Option);
        FigureOptions[] bad =
        [
            new() { Y = ["dust"] }, new() { Y = [] }, new() { Names = ["a", "b"] },
            Limits(Quantity.Slope, 2, 1), Limits(Quantity.Slope, 0, double.NaN), Limits(Quantity.Intercept, 0, 1),
        ];
        Assert.Equal(
            ["Y", "Y", "Names", "Limits", "Limits", "Limits"],
            bad.Select(options => Assert.Throws<OptionException>(() => Figures.All([Samples.Whole], options)).Option));

        static FigureOptions Limits(Quantity quantity, double low, double high) =>
            new() { Limits = new Dictionary<Quantity, (double, double)> { [quantity] = (low, high) } };
    }

    private static Trace[] Estimates(Panel panel) => [.. panel.Traces.Where(trace => trace.IsEstimate)];

    private static Knot[] BelowZero(Trace trace, Curve curve)
    {
        Knot[] knots = [.. trace.Knots.Where((_, point) => curve.Lower[point] < 0)];
        Assert.NotEmpty(knots);
        return knots;
    }

    private static double[] Values(Panel panel) => [.. Assert.Single(Estimates(panel)).Knots.Select(knot => knot.Y)];
}
