using System.Text;
using KllrGpu.Plots.Drawing;
using KllrGpu.Plots.Panels;
using SkiaSharp;

namespace KllrGpu.Plots.Tests;

/// <summary>The options with which a figure is made fit for a paper.</summary>
public class ControlTests
{
    private static readonly FigureOptions Gas = new() { Y = ["gas"] };

    [Fact]
    public void ChosenPanelsMakeTheOnlyFigure()
    {
        Figure figure = Assert.Single(
            Figures.All([Samples.Whole], Gas with { Panels = [Quantity.Kurtosis, Quantity.Scatter] }));
        FitResult fit = Samples.Whole.Fits[0];
        Assert.Equal(
            [fit.Kurtosis("gas").Values, fit.Scatter("gas").Values],
            figure.Sheet.Panels.Select(panel => panel.Traces.Single(t => t.IsEstimate).Knots.Select(knot => knot.Y)));
        Assert.Equal("gas", $"{figure.Sheet.Rows[0][0].Title}");
    }

    [Theory]
    [InlineData(3.35, 4.5, 8, 1)]
    [InlineData(3.35, null, 10, 1)]
    [InlineData(7, 4.0, 7, 3)]
    [InlineData(20, 15.0, 24, 2)]
    public void AFigureHasItsSizeInPrintAndItsTextFits(double width, double? height, double fontSize, int responses)
    {
        var look = new FigureOptions
        {
            Y = [.. Samples.Options.Y.Take(responses)],
            Size = (width, height),
            FontSize = fontSize,
        };
        Figure figure = Figures.Summary([Samples.ByEpoch], look);
        Assert.Contains(
            $"/MediaBox [0 0 {Math.Round(72 * width)} {(height is { } inches ? $"{72 * inches}]" : "")}",
            Encoding.Latin1.GetString(figure.Bytes(FigureFormat.Pdf)));
        Assert.Empty(figure.Warnings);

        Page page = new Print(figure.Sheet).Page;
        Assert.Equal(72 * width, page.Width * fontSize / 10, 0.5);
        Assert.All(page.Texts.Index(), text =>
            Assert.DoesNotContain(page.Texts.Take(text.Index), other => other.Box.IntersectsWith(text.Item.Box)));
    }

    [Fact]
    public void TheFontSizeIsThatOfTheLettersInPrint()
    {
        Assert.Equal(2, Darkness(20) / Darkness(10), 0.3);

        // The ink of a title grows as the square of its letters, and nothing else is above the first frame.
        static double Darkness(double size)
        {
            FigureOptions look = Gas with { Title = "Halos", HideLegend = LegendParts.All, FontSize = size };
            using SKBitmap image = SKBitmap.Decode(Figures.Moments([Samples.Whole], look).Bytes(FigureFormat.Png));
            return Math.Sqrt(image.Pixels.Take(image.Width * (int)(7.2 * size)).Sum(pixel => 255.0 - pixel.Red));
        }
    }

    [Fact]
    public void AFigureThatCannotFitGrowsAndSaysSo() => Assert.Contains(
        "do not fit that size", Assert.Single(Figures.Covariance([Samples.Whole], new() { Size = (1, 1) }).Warnings));

    [Fact]
    public void LimitsApplyToTheScaleAndToOneResponse()
    {
        var look = new FigureOptions
        {
            ScaleLimits = (13.4, 14.1),
            Limits = new Dictionary<Quantity, (double, double)> { [Quantity.Slope] = (0, 2) },
            ResponseLimits =
                new Dictionary<(Quantity, string), (double, double)> { [(Quantity.Slope, "gas")] = (1, 3) },
        };
        Sheet sheet = Figures.Summary([Samples.Whole], look).Sheet;
        Assert.All(sheet.Panels, panel => Assert.Equal(new Interval(13.4, 14.1), panel.X.Range));
        Assert.Equal([new(1, 3), new(0, 2), new Interval(0, 2)], sheet.Rows[1].Select(panel => panel.Y.Range));

        // The gas rises by 0.84 over what is shown, and by 2.4 over the whole grid.
        Assert.InRange(sheet.Rows[0][0].Y.Range.Span, 0.84, 1.5);
    }

    [Fact]
    public void SubsetsTakeTheirNamesAndColoursAndTheLegendItsParts()
    {
        FigureOptions look = Gas with { SubsetNames = ["now", "$z=1$"], Colors = ["DarkGrey", "#f80"] };
        Figure figure = Figures.Summary([Samples.ByEpoch], look);
        Assert.Equal(["now", "z\u2009=\u20091", "68% band", "extrapolated", "rows"], figure.LegendTexts());
        Assert.Equal(["#A9A9A9", "#FF8800"], figure.Sheet.Legend.Take(2).Select(entry => entry.Color.ToHex()));
        Assert.Equal(
            ["68% band", "extrapolated"],
            Figures.Summary([Samples.ByEpoch], look with { HideLegend = LegendParts.Names | LegendParts.Rows })
                .LegendTexts());
        Assert.Equal(
            ["#000000", "#640000", "#C80000"],
            Enumerable.Range(0, 3).Select(line => Palette.Of(line, 3, ["black", "c80000"]).ToHex()));
    }

    [Fact]
    public void PointsGoInTheirPanelWithTheirBarsAndWidenItWithinReason()
    {
        var observed = new PointSet([13.5, 15.5, 1e14, 14], [0.5, 0.9, 1, double.NaN])
        {
            YErrors = ([-0.1, double.NaN, 0, 0], [0.25, 0.1, 0, 0]),
            Name = "survey",
            Panel = Quantity.Slope,
            Response = "stars",
        };
        Figure figure = Figures.Summary([Samples.Whole], new() { Points = [observed] });
        Panel panel = Assert.Single(figure.Sheet.Panels, panel => panel.Markers.Count > 0);
        Assert.Same(figure.Sheet.Rows[1][1], panel);
        Assert.Equal([new(0.4, 0.75), new(0.9, 1), new Interval(1, 1)], panel.Markers[0].Points.Select(p => p.Up));
        Assert.InRange(panel.X.Range.High, 15.5, 15.7);
        Assert.InRange(panel.Y.Range.Low, 0.3, 0.4);
        Assert.StartsWith("1 of the 3 points of 'survey' lies beyond", Assert.Single(figure.Warnings));
    }

    [Fact]
    public void ASmallCatalogIsDrawnRowByRowInTheColoursOfItsSubsets()
    {
        Figure figure = Figures.Summary([Samples.ByEpoch], Gas);
        var dots = figure.Sheet.Rows[0][0].Shadings[0].Dots!;
        Assert.Equal(figure.Sheet.Legend.Take(2).Select(entry => entry.Color), dots.Select(subset => subset.Color));
        Assert.All(dots, subset => Assert.Equal(750, subset.Rows.Y.Length));
        Assert.All(
            dots[1].Rows.Scale.Zip(dots[1].Rows.Y), row => Assert.Equal(1.2 * row.First - 4, row.Second, 0.6));
    }

    [Fact]
    public void ClippedRowsAreNotDrawn()
    {
        Analysis clipped = Samples.Analyze(Samples.Options with { Clip = 2 }, new() { Densities = true });
        Assert.InRange(clipped.Fits[0].Run.RowsUsed, 1000, 1400);
        Assert.Equal(clipped.Fits[0].Run.RowsUsed, Assert.Single(clipped.Densities[0].Rows!).Y.Length);
    }

    [Fact]
    public void EachBadOptionIsRefusedByName()
    {
        FigureOptions[] bad =
        [
            new() { Panels = [] }, new() { Panels = [Quantity.Covariance] }, new() { Size = (double.NaN, null) },
            new() { Size = (3, 0) }, new() { FontSize = 0 }, new() { Colors = ["reddish"] },
            new() { SubsetNames = ["one"] }, new() { ScaleLimits = (1e13, 1e15), Log10 = ["mass"] },
            new() { Points = [new([1], [1])] }, Gas with { Points = [new([1, 2], [1])] },
            Gas with { Points = [new([1], [1])], Panels = [Quantity.Slope] },
        ];
        Assert.Equal(
            "Panels Panels Size Size FontSize Colors SubsetNames ScaleLimits Points Points Points".Split(' '),
            bad.Select(look => Assert.Throws<OptionException>(() => Figures.All([Samples.ByEpoch], look)).Option));
    }
}
