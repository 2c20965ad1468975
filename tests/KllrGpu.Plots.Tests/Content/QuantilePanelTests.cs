using KllrGpu.Plots.Panels;

namespace KllrGpu.Plots.Tests;

public class QuantilePanelTests
{
    private static readonly FitOptions Gas = new() { X = ["mass"], Y = ["gas"], Bins = 5, Bootstrap = 20 };

    [Fact]
    public void TheRangeIsHatchedBetweenTheOuterQuantilesAndEachHasItsOwnBand()
    {
        Analysis analysis = Samples.Analyze(Gas with { Quantiles = [0.84, 0.16, 0.5] }, new() { Densities = true });
        FitResult fit = analysis.Fits[0];
        Assert.Equal(["summary", "quantiles"], Figures.All([analysis]).Select(figure => figure.Name));

        Figure figure = Figures.Quantiles([analysis], new() { Points = [new([14], [12.8])] });
        Panel panel = Assert.Single(figure.Sheet.Panels);
        Trace[] curves = [.. panel.Traces.Where(trace => trace.IsEstimate)];
        Assert.Equal([true, false, true], curves.Select(curve => curve.IsThin));
        Assert.Equal(fit.Quantile(0.5).Upper, curves[1].Knots.Select(knot => knot.Upper));
        Assert.Equal(
            fit.Quantile(0.16).Values.Zip(fit.Quantile(0.84).Values),
            Assert.Single(panel.Hatchings).Edges.Knots.Select(knot => (knot.Lower, knot.Upper)));
        Assert.Single(panel.Markers);
        Assert.Equal(["median", "16th to 84th percentile", "68% uncertainty", "rows"], figure.LegendTexts());
        Assert.Equal([Swatch.Hatching, Swatch.Band], figure.Sheet.Legend.Skip(1).Take(2).Select(one => one.Swatch));
    }

    [Theory]
    [InlineData(new[] { 0.91 }, "91st percentile", "91st")]
    [InlineData(new[] { 0.12, 0.22, 0.43, 0.875 }, "12th to 87.5th percentile; 22nd, 43rd percentile", "43rd")]
    public void AnyQuantilesAreNamed(double[] levels, string legend, string middle)
    {
        Analysis analysis = Samples.Analyze(Gas with { Quantiles = levels, Bootstrap = 0 });
        Figure figure = Figures.Summary([analysis], new() { Panels = [Quantity.Quantile, Quantity.QuantileSlope] });
        Assert.Equal(legend, string.Join("; ", figure.LegendTexts().Except(["sparse"])));
        Assert.Equal($"{middle} percentile", $"{figure.Sheet.Rows[1][0].Y.Lines[^1]}");
    }

    [Fact]
    public void AFitWithoutQuantilesIsRefused()
    {
        Assert.Contains("Quantiles", Assert.Throws<OptionException>(() => Figures.Quantiles([Samples.Whole])).Message);
        Assert.Throws<OptionException>(() => Figures.All([Samples.Whole], new() { Panels = [Quantity.Quantile] }));
    }
}
