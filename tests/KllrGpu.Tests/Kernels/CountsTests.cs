using KllrGpu.Kernels;
using MathNet.Numerics.Distributions;
using MathNet.Numerics.Statistics;

namespace KllrGpu.Tests.Kernels;

public class CountsTests
{
    [Fact]
    public void KeysAreThePublishedSplitMix64Stream() => Assert.Equal<ulong[]>(
        [0xE220A8397B1DCDAF, 0x6E789E6AA1B965F4, 0x06C45D188009454F],
        [Counts.Key(0, 0), Counts.Key(0, 1), Counts.Key(0, 2)]);

    [Fact]
    public void CountsArePoisson()
    {
        const int Rows = 4000, Realizations = 2000;
        var seen = new double[9];
        foreach (double count in Draws(Rows, Realizations).SelectMany(row => row))
        {
            seen[Math.Min((int)count, seen.Length - 1)]++;
        }

        double[] chances = [.. Enumerable.Range(0, 8).Select(n => Poisson.PMF(1, n)), 1 - Poisson.CDF(1, 7)];
        double[] expected = Array.ConvertAll(chances, chance => chance * Rows * Realizations);
        double chiSquared = seen.Zip(expected, (got, want) => Math.Pow(got - want, 2) / want).Sum();
        Assert.InRange(ChiSquared.CDF(8, chiSquared), 0.001, 0.999);
    }

    [Fact]
    public void EveryWidthOfVectorStepsToTheNextCountAtTheSameWord()
    {
        long[] thresholds = [.. Enumerable.Range(0, 12).Select(n => (long)Math.Round(Poisson.CDF(1, n) * (1L << 32)))];
        long[] octaves = [.. Enumerable.Range(0, 32).Select(bit => (1L << 32) - (1L << bit))];
        foreach (long word in thresholds.Concat(octaves).Append(1).SelectMany(edge => new[] { edge - 1, edge }))
        {
            double want = thresholds.Count(threshold => word >= threshold);
            double[][] byWidth =
                [CountsOf<Word>(word), CountsOf<Words128>(word), CountsOf<Words256>(word), CountsOf<Words512>(word)];
            Assert.All(byWidth.SelectMany(counts => counts), count => Assert.Equal(want, count));
        }
    }

    [Fact]
    public void ARunOfKeysIsTheSameAsEachAlone()
    {
        for (int length = 0; length < 40; length++)
        {
            var keys = new ulong[length];
            Counts.Keys(7, 1UL << 40, keys);
            Assert.Equal(Enumerable.Range(0, length).Select(row => Counts.Key(7, (1UL << 40) + (ulong)row)), keys);
        }
    }

    [Fact]
    public void RowsAndRealizationsAreUncorrelated()
    {
        double[][] manyRows = Draws(40_000, 64);
        double[][] byRealization = [.. Enumerable.Range(0, 64).Select(r => manyRows.Select(row => row[r]).ToArray())];
        foreach (double[][] series in new[] { byRealization, Draws(64, 40_000) })
        {
            // Each correlation of 40,000 values has a standard deviation of 1/200.
            var correlations = Correlation.PearsonMatrix(series);
            double[] scores =
                [.. Enumerable.Range(0, 64).SelectMany(i => correlations.Row(i).Take(i)).Select(r => 200 * r)];
            Assert.InRange(scores.RootMeanSquare(), 0.95, 1.05);
            Assert.InRange(scores.MaximumAbsolute(), 0, 4.5);
        }
    }

    [Fact]
    public void ARealizationTakesOneGroupOfEachPairTwice()
    {
        int taken = 0;
        for (int i = 0; i < 40_000; i++)
        {
            ulong key = Counts.Key(1, (ulong)i / 200) & ~1UL;
            (int first, int second) = (Counts.Of(Draw.Paired, key, i % 200), Counts.Of(Draw.Paired, key | 1, i % 200));
            Assert.Equal((2, 0), (first + second, first * second));
            taken += first / 2;
        }

        Assert.InRange(taken, 19_600, 20_400);
    }

    private static double[] CountsOf<T>(long word)
        where T : struct, IWords<T>
    {
        var counts = new double[T.Count];
        T.Of((uint)word).ToPoisson().StoreDoubles(ref counts[0]);
        return counts;
    }

    private static double[][] Draws(int rows, int realizations)
    {
        return [.. Enumerable.Range(0, rows).Select(row => Of(Counts.Key(5, (ulong)row)))];

        double[] Of(ulong key) => [.. Enumerable.Range(0, realizations).Select(r => Counts.Of(Draw.Poisson, key, r))];
    }
}
