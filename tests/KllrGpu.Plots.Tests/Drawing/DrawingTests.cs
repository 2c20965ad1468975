using System.Text;
using System.Xml.Linq;
using KllrGpu.Plots.Drawing;
using KllrGpu.Plots.Panels;
using SkiaSharp;

namespace KllrGpu.Plots.Tests;

public class DrawingTests
{
    public static TheoryData<string> Cases => ["plain", "subsets", "long names", "huge", "one point", "empty"];

    [Theory]
    [MemberData(nameof(Cases))]
    public void NoTextIsClippedOrOverlapsAnother(string name)
    {
        string wordy = string.Concat(Enumerable.Repeat("Group/Mass ", 30));
        FigureOptions options = name != "long names" ? new() { Log10 = ["mass", "stars"] } : new()
        {
            Title = wordy,
            Names = [wordy],
            Labels = Samples.Options.Y.Append("mass").ToDictionary(column => column, _ => wordy),
        };
        Analysis analysis = name switch
        {
            "subsets" => Samples.Analyze(Samples.Options, new() { Split = new Split("spin") { Bins = 12 } }),
            "huge" => Samples.Analyze(Samples.Options, Samples.ForFigures, unit: 1e40),
            "one point" => Samples.Analyze(Samples.Options with { Bins = null, Grid = [14] }, Samples.ForFigures),
            "empty" => Samples.Analyze(Samples.Options with { Range = (20, 21) }, Samples.ForFigures),
            _ => Samples.Whole,
        };
        foreach (Figure figure in Figures.All([analysis], options))
        {
            var page = new Page(figure.Sheet);
            foreach ((int place, Placed text) in page.Texts.Index())
            {
                Assert.True(SKRect.Create(page.Width, page.Height).Contains(text.Box), $"{figure.Name}: {text}");
                Assert.DoesNotContain(page.Texts.Take(place), other => other.Box.IntersectsWith(text.Box));
            }

            Assert.DoesNotMatch("(?i)\\b(nan|inf)\\b", Encoding.UTF8.GetString(figure.Bytes(FigureFormat.Svg)));
        }
    }

    [Fact]
    public void APngShowsTheLineAndItsTextOnWhite()
    {
        Figure figure = Figures.Summary([Samples.Whole], new() { Y = ["gas"] });
        using SKBitmap image = SKBitmap.Decode(figure.Bytes(FigureFormat.Png));
        SKRect label = new Page(figure.Sheet).Texts.Single(text => $"{text.Label}" == "Slope").Box;
        using var letters = new SKBitmap();
        image.ExtractSubset(letters, SKRectI.Round(SKMatrix.CreateScale(3, 3).MapRect(label)));

        Assert.Equal(SKColors.White, image.GetPixel(image.Width - 1, image.Height - 1));
        Assert.InRange(image.Pixels.Count(pixel => pixel == Palette.Of(0, 1).ToSKColor()), 2000, 20_000);
        Assert.InRange(letters.Pixels.Average(pixel => pixel.Red < 128 ? 1.0 : 0), 0.1, 0.5);
    }

    [Fact]
    public void EachBandIsPaintedOnce()
    {
        XElement svg = Svg(Figures.Moments([Samples.Whole], new() { Y = ["gas"] }));
        Assert.Equal(
            2, svg.Descendants().Count(e => e.Name.LocalName == "path" && e.Attribute("fill-opacity") != null));
    }

    [Fact]
    public void MarkupInANameStaysTextInAnSvg()
    {
        const string Name = "</text><script>&\"";
        Analysis analysis = Samples.Analyze(Samples.Options with { Y = [Name] });
        XElement svg = Svg(Figures.Summary([analysis], new() { Title = "a\0\u001b\ud800\uffff☉" }));
        Assert.DoesNotContain(svg.Descendants(), element => element.Name.LocalName == "script");
        Assert.Contains(svg.Elements(), element => element.Value == Name);
        Assert.Contains(svg.Elements(), element => element.Value == "a\ufffd\ufffd\ufffd\ufffd☉");
    }

    [Fact]
    public void APdfEmbedsItsFont()
    {
        string pdf = Encoding.Latin1.GetString(Figures.Correlation([Samples.Whole]).Bytes(FigureFormat.Pdf));
        Assert.StartsWith("%PDF", pdf);
        Assert.Contains("DejaVuSans", pdf);
        Assert.Contains("/FontFile2", pdf);
    }

    [Fact]
    public void ASavedAnalysisDrawsThePixelsOfTheOriginal()
    {
        using var json = new MemoryStream();
        Samples.ByEpoch.Save(json);
        json.Position = 0;
        var options = new FigureOptions { Y = ["gas"] };
        Assert.Equal(
            Figures.All([Samples.ByEpoch], options).Select(figure => figure.Bytes(FigureFormat.Png)),
            Figures.All([Analysis.Load(json)], options).Select(figure => figure.Bytes(FigureFormat.Png)));
    }

    [Fact]
    public void AFileTakesItsFormatFromItsNameAndAFailureLeavesNothing()
    {
        using var folder = new TempFolder();
        Figure figure = Figures.Proxy([Samples.Whole]);
        figure.Save(folder["proxy.SVG"]);
        Directory.CreateDirectory(folder["taken.png"]);

        Assert.Throws<ArgumentException>(() => figure.Save(folder["proxy.gif"]));
        Assert.True(
            Record.Exception(() => figure.Save(folder["taken.png"])) is IOException or UnauthorizedAccessException);
        Assert.StartsWith("<svg", File.ReadAllText(Assert.Single(Directory.GetFiles(folder.Root))));
    }

    private static XElement Svg(Figure figure) =>
        XElement.Parse(Encoding.UTF8.GetString(figure.Bytes(FigureFormat.Svg)));
}
