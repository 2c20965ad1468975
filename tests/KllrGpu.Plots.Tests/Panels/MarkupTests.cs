using KllrGpu.Plots.Drawing;
using KllrGpu.Plots.Panels;

namespace KllrGpu.Plots.Tests;

public class MarkupTests
{
    [Theory]
    [InlineData(@"$M_{\rm 200c}\,[M_\odot]$", "M_{200c} [M_{☉}]")]
    [InlineData(@"$M_\mathrm{gas} \; [h^{-1} \Msun]$", "M_{gas} [h^{−1}M_{☉}]")]
    [InlineData(@"$\log_{10} M_\star$", "log_{10} M_{★}")]
    [InlineData(@"$\log_{10}\left(\frac{M}{1+z}\right)$", "log_{10}(M/(1 + z))")]
    [InlineData(@"$\frac{a-b}{2h} \sqrt2$", "(a − b)/(2h)√2")]
    [InlineData(@"$z=-0.5\pm0.1$", "z = −0.5 ± 0.1")]
    [InlineData(@"$\langle\Sigma\rangle\text{ at } 5\%$", "⟨Σ⟩ at 5%")]
    [InlineData(@"$\dot M \mathcal{M}$", "M˙ℳ")]
    [InlineData(@"$x^23$", "x^{2}3")]
    [InlineData(@"M_{\rm gas} [M_{\odot}]", "M_{gas} [M_{☉}]")]
    [InlineData("log_mass - 1^2 {a}", "log_mass - 1^2 {a}")]
    [InlineData("costs $5", "costs $5")]
    public void CommonLatexBecomesTheTextThatItPrints(string markup, string expected)
    {
        Label label = Label.Parse(markup);
        Assert.Equal(expected, $"{label}".Replace('\u2009', ' ').Replace("}^{", "").Replace("}_{", ""));
        Assert.DoesNotContain(label.Runs, run => run.IsUnknown);
        Assert.Empty(Typesetter.Lacking(label));
    }

    [Fact]
    public void VariablesAreSlantedAndNamesAreNot() => Assert.Equal(
        ["σ", "M", "z"],
        Label.Parse(@"Gas $\sigma_{\ln M_{\rm vir}} \Delta 2z \mathrm{km}$").Runs.Where(run => run.IsItalic)
            .Select(run => run.Text));

    [Fact]
    public void TheTwoScriptsOfASymbolShareTheirPlace() =>
        Assert.Equal(Width("$M_{200}$"), Width("$M^{2}_{200}$"), 0.001);

    [Theory]
    [InlineData(@"$M_{\rm 200c}\,[h^{-1}M_\odot]$", "M_{200c}")]
    [InlineData("T [keV]", "T")]
    [InlineData("p[0]", "p[0]")]
    [InlineData("[Fe/H]", "[Fe/H]")]
    public void AUnitIsLeftOutOfASymbol(string markup, string symbol) =>
        Assert.Equal(symbol, $"{Label.Parse(markup).WithoutUnit()}");

    [Theory]
    [InlineData(@"$\mathfrak{g}$", @"\mathfrak is not understood")]
    [InlineData(@"{\rm 200c}\,[M_\odot]$", "single quotes")]
    [InlineData("$M_{200$", "stray {")]
    [InlineData("星", "lacks 星")]
    public void WhatIsNotUnderstoodIsNamed(string title, string warning) => Assert.Contains(
        Figures.Proxy([Samples.Whole], new() { Title = title }).Warnings, text => text.Contains(warning));

    [Fact]
    public void AnAxisOfPowersThatIsCalledALogarithmIsWarnedOf()
    {
        var look = new FigureOptions { Labels = new Dictionary<string, string> { ["mass"] = @"$\log_{10} M$" } };
        Assert.Empty(Figures.Proxy([Samples.Whole], look).Warnings);
        Assert.Contains(
            "powers of ten", Assert.Single(Figures.Proxy([Samples.Whole], look with { Log10 = ["mass"] }).Warnings));
    }

    [Fact]
    public void AnyTextCanBeRead()
    {
        string[] parts = [.. @"$ { } _ ^ \ \frac \sqrt \bar \rm \text \log \left a - 𝒜".Split(' '), " "];
        var random = new Random(3);
        IEnumerable<string> texts = Enumerable.Range(0, 3000)
            .Select(_ => string.Concat(random.GetItems(parts, random.Next(12))))
            .Concat(parts.Select(part => $"${string.Concat(Enumerable.Repeat(part, 10_000))}$"));
        Assert.All(texts, text => Assert.Contains("7", $"{Label.Parse(text + "7").WithoutUnit()}"));
    }

    private static float Width(string markup) => Typesetter.Width(Label.Parse(markup), 10);
}
