using MathNet.Numerics.Statistics;

namespace KllrGpu.Tests.Quantiles;

public class QuantileBandTests
{
    private static readonly Population[] Kinds =
        [Population.Bimodal, Population.Tied, Population.Weighted, Population.Clustered];

    public static TheoryData<int> Places => [.. Enumerable.Range(0, Kinds.Length)];

    [Theory]
    [MemberData(nameof(Places))]
    public void BandsCoverStraightQuantileLines(int kind)
    {
        Population population = Kinds[kind];
        FitOptions options = population.Options with { Grid = [11.02, 11.4, 11.8], Bootstrap = 100, Threads = 1 };
        bool[] covered =
        [
            .. from seed in Enumerable.Range(0, 60)
               let fit = Population.AsCatalog(population.Draw(1500, seed)).Fit(options with { Seed = seed })
               from band in QuantileChecks.Covered(fit, population)
               select band.Holds,
        ];
        Assert.InRange(covered.Length, 900, 1080);
        Assert.InRange(covered.Average(holds => holds ? 1.0 : 0.0), 0.60, 0.76);
    }

    /// <summary>The classic bootstrap draws whole clusters, and solves each draw anew.</summary>
    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void ErrorsAreThoseOfRefittingResampledRows(bool hasClusters)
    {
        const int Rows = 3000;
        Population population = Population.Weighted with { WeightDex = 0.3, Shared = hasClusters ? 0.2 : 0 };
        FitOptions options = population.Options with { Grid = [11.1, 11.6], Threads = 1 };
        double[][] columns = population.Draw(Rows, 7);
        int[][] units = [.. Enumerable.Range(0, Rows).GroupBy(row => hasClusters ? columns[3][row] : row)
            .Select(unit => unit.ToArray())];
        var random = new Random(8);
        FitResult[] refits = [.. Enumerable.Range(0, 150).Select(_ =>
        {
            int[] drawn = [.. random.GetItems(units, units.Length).SelectMany(unit => unit)];
            double[][] resampled = Array.ConvertAll(columns, column => Array.ConvertAll(drawn, row => column[row]));
            return Population.AsCatalog(resampled).Fit(options with { Bootstrap = 0 });
        })];
        double[] ratios =
        [
            .. from curve in Population.AsCatalog(columns).Fit(options).Curves.Index()
               where curve.Item.Probability is not null
               from point in Enumerable.Range(0, 2)
               select curve.Item.StandardErrors[point]
                   / refits.Select(fit => fit.Curves[curve.Index].Values[point]).StandardDeviation(),
        ];
        Assert.All(ratios, ratio => Assert.InRange(ratio, 0.75, 1.33));
        Assert.InRange(ratios.Average(), 0.9, 1.1);
    }

    /// <summary>
    /// For normal noise, the median's error is √(π/2) of the mean's, and it correlates with that of the 0.84 quantile
    /// by √(0.16/0.84). An offset that a cluster shares moves the median and the mean alike.
    /// </summary>
    [Theory]
    [InlineData(0, 1.253, 0.436)]
    [InlineData(0.05, 1, 1)]
    public void TheErrorsOfTilesHaveTheSizesAndCorrelationsOfTheory(double shared, double ratio, double correlation)
    {
        Population population = Population.Clustered with { Shared = shared };
        double[][] columns = population.Draw(300_000, 9);
        FitResult fit = Population.AsCatalog(columns).Fit(population.Options with { Grid = [11.3, 11.32] });
        Assert.Equal(ratio, fit.Quantile(0.5).StandardErrors[0] / fit.Mean().StandardErrors[0], 0.15);
        Assert.Equal(correlation, Correlation.Pearson(Draws(0.5, 0), Draws(0.84, 0)), 0.15);
        Assert.InRange(Correlation.Pearson(Draws(0.5, 0), Draws(0.5, 1)), 0.95, 1);

        IEnumerable<double> Draws(double tau, int point) =>
            Enumerable.Range(0, 1000).Select(number => fit.Quantile(tau).Realization(number)[point]);
    }

    [Fact]
    public void NeitherValuesNorRealizationsCross()
    {
        double[] quantiles = [0.52, 0.1, 0.48, 0.5];
        FitResult fit = Population.AsCatalog(Population.Skewed.Draw(300, 10))
            .Fit(Population.Skewed.Options with { Quantiles = quantiles, Bootstrap = 50, Range = (10.7, 13.2) });
        Curve[] rising = [.. quantiles.Order().Select(tau => fit.Quantile(tau))];
        foreach ((Curve lower, Curve upper) in rising.Zip(rising[1..]))
        {
            Assert.All(Everything(lower).Zip(Everything(upper)), pair => Assert.True(pair.First <= pair.Second));
        }

        static IEnumerable<double> Everything(Curve curve) =>
            Enumerable.Range(0, 50).SelectMany(curve.Realization).Concat(curve.Values);
    }
}
