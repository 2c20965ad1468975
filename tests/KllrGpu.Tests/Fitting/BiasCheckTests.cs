using System.Text.RegularExpressions;
using static KllrGpu.Tests.KnownRelation;

namespace KllrGpu.Tests.Fitting;

public partial class BiasCheckTests
{
    private static readonly FitOptions Banded = Fits.Plain with { Bins = 25, Bootstrap = 64 };

    [Theory]
    [InlineData(Kernel.Gaussian, 0.2)]
    [InlineData(Kernel.TopHat, 0.7)]
    public void EveryCurvedRelationGetsOneWarningAndNoFurtherReading(Kernel kernel, double width)
    {
        foreach (KnownRelation relation in All[1..])
        {
            FitResult fit = relation.Sample(300_000, seed: 0).Fit(
                Banded with { Kernel = kernel, Width = width, Resampling = Resampling.Grouped });

            Assert.Single(fit.Warnings, IsOfBias);
            Assert.Equal(kernel == Kernel.TopHat ? 2 : 1, fit.Run.Readings);
        }
    }

    [Theory]
    [InlineData(Kernel.Gaussian, 0.2)]
    [InlineData(Kernel.TopHat, 0.7)]
    public void ALargeDirectFitGetsTheSameWarningInNoFurtherReading(Kernel kernel, double width)
    {
        Catalog rows = Paper.Sample(70_000, seed: 0);
        FitOptions options = Banded with { Kernel = kernel, Width = width, Bins = 5, Resampling = Resampling.Poisson };
        FitOptions direct = options with { Method = Method.Direct, Threads = 3 };

        FitResult fit = rows.Fit(direct);

        Assert.Equal(rows.Fit(options).Warnings.Single(IsOfBias), fit.Warnings.Single(IsOfBias));
        Assert.Equal(rows.Fit(direct with { PrefersPoisson = true }).Run.Readings, fit.Run.Readings);
    }

    [Fact]
    public void TheWarningGivesTheTrueBias()
    {
        // A line in a Gaussian of width l lies l²·f″/2 above a parabola.
        KnownRelation parabola = Paper with { Scatter = _ => Of(0.3) };

        FitResult fit = parabola.Sample(30_000, seed: 0).Fit(Banded with { Bins = null, Grid = [0] });

        Assert.Equal(0.08, Table.Number(Size().Match(Assert.Single(fit.Warnings)).Groups[1].Value), 0.008);
    }

    [Fact]
    public void StraightLinesSeldomGetIt()
    {
        KnownRelation heavy = Line with { HasHeavyTails = true, Scale = Particles.Scale };

        int warned = Enumerable.Range(0, 40).Count(seed => (seed % 2 == 0 ? Line : heavy)
            .Sample(seed % 4 < 2 ? 5000 : 50_000, seed).Fit(Banded with { Y = ["y", "y2"] }).Warnings.Any(IsOfBias));

        Assert.InRange(warned, 0, 2);
    }

    [Fact]
    public void FitsWithoutBandsOrOfHigherDegreeAndThoseOfKllrModelStayQuiet()
    {
        Catalog rows = Paper.Sample(10_000, seed: 0);

        Assert.Contains(rows.Fit(Banded).Warnings, IsOfBias);
        Assert.DoesNotContain(rows.Fit(Banded with { Bootstrap = 0 }).Warnings, IsOfBias);
        Assert.DoesNotContain(rows.Fit(Banded with { Degree = 2 }).Warnings, IsOfBias);
        Assert.DoesNotContain(rows.Fit(Banded with { PrefersPoisson = true }).Warnings, IsOfBias);
    }

    private static bool IsOfBias(string warning) => warning.Contains("--debias", StringComparison.Ordinal);

    [GeneratedRegex("the mean of 'y' is too low by about ([0-9.]+),")]
    private static partial Regex Size();
}
