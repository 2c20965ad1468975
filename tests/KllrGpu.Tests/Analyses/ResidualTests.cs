using MathNet.Numerics.Distributions;
using MathNet.Numerics.Statistics;

namespace KllrGpu.Tests.Analyses;

public class ResidualTests
{
    private static readonly FitOptions Tng =
        new() { X = ["M200"], Y = ["MGas_Hot", "MStar"], Width = 0.3, Bootstrap = 0 };

    private static CancellationToken Token => TestContext.Current.CancellationToken;

    [Fact]
    public void ResidualsAndOutliersMatchThePythonPackage()
    {
        Table table = Table.ReadCsv(Repository.Shared("catalogs/TNG300_Halos.csv"));
        Table want = Table.ReadCsv(Repository.Shared("reference/tng_residuals.csv"));
        double[] outlierRows = Table.ReadCsv(Repository.Shared("reference/tng_outliers.csv"))["row"];
        int[] outliers = Array.ConvertAll(outlierRows, row => (int)row);
        FitResult fit = table.Fit(Tng), clipped = table.Fit(Tng with { Clip = 3 });
        double[][] residuals = fit.Residuals(table.Catalog(), Token);

        Tolerance.Close(want["MGas_Hot"], residuals[0]);
        Tolerance.Close(want["MStar"], residuals[1]);
        Assert.Equal(outliers, Marked(fit.Outliers(table.Catalog(), 3, Token)));
        Assert.Equal(outliers, Marked(clipped.Clipped(table.Catalog(), Token)));
        Assert.Equal((outliers.Length, table.Rows - outliers.Length), (clipped.Run.RowsClipped, clipped.Run.RowsUsed));
        Tolerance.SameValues(table.Where(row => !outliers.Contains(row)).Fit(Tng with { Grid = fit.Scales }), clipped);
    }

    [Fact]
    public void ResidualsInterpolateTheInterceptSlopesAndScatterOnAnyGrid()
    {
        Table table = Table.Sample(3000, 1);
        (table["x"][0], table["x"][1], table["y2"][2], table["x"][2]) = (0.2, 1.9, double.NaN, 1);
        FitResult fit = table.Fit(Fits.Full with { Bins = null, Grid = [1.9, 0.2, 0.35, 1.2], ScatterFactor = 3 });
        double[] want = table.Map(row => table["x"][row] is < 0.2 or > 1.9 || row == 2
            ? double.NaN
            : (table["y"][row] - Mean(row)) / (At(fit.Scatter(), row) / 3));

        Tolerance.Close(want, fit.Residuals(table.Catalog(chunkRows: 700), Token)[0]);
        Catalog regressors = Catalog.FromColumns(Column.Of("x", table["x"]), Column.Of("x2", table["x2"]));
        (double[] mean, double[] scatter) = fit.Predict(regressors, "y", Token);
        Tolerance.Close([Mean(0), Mean(2), At(fit.Scatter(), 2)], [mean[0], mean[2], scatter[2]]);

        double Mean(int row) => At(fit.Intercept(), row) + At(fit.Slope(), row) * table["x"][row]
            + At(fit.Slope("y", "x2"), row) * table["x2"][row];

        double At(Curve curve, int row) =>
            MathNet.Numerics.Interpolate.Linear(fit.Scales, curve.Values).Interpolate(table["x"][row]);
    }

    [Fact]
    public void ResidualsSurviveAHugeOffsetInTheScale()
    {
        Table table = Table.Sample(3000, 2).With("x", x => x + 1e11 - 1e11), shifted = table.With("x", x => x + 1e11);
        Tolerance.Close(
            table.Fit(Fits.Plain with { Range = (0, 2) }).Residuals(table.Catalog(), Token)[0],
            shifted.Fit(Fits.Plain with { Range = (1e11, 1e11 + 2) }).Residuals(shifted.Catalog(), Token)[0]);
    }

    [Theory]
    [InlineData(3000)]
    [InlineData(60_000)]
    public void ClippingSparesRowsOutsideTheGridAndKeepsTheOthersCounts(int rows)
    {
        Table table = Table.Sample(rows, 3);
        FitOptions options = Fits.Full with { Range = (0.5, 1.5), Bootstrap = 4 };
        FitResult clipped = table.Fit(options with { Clip = 2 });
        bool[] mask = clipped.Clipped(table.Catalog(), Token);

        Assert.All(Marked(mask), row => Assert.InRange(table["x"][row], 0.5, 1.5));
        Assert.Equal(Marked(mask).Length, clipped.Run.RowsClipped);
        Assert.InRange(clipped.Run.RowsClipped, rows / 40, rows / 10);
        Tolerance.Same(table.With("w", table.Map(row => mask[row] ? 0 : table["w"][row])).Fit(options), clipped);
    }

    [Fact]
    public void TheDistributionIsThatOfTheRowsResiduals()
    {
        Table table = Table.Sample(50_000, 4);
        var wanted = new AnalysisOptions { Residuals = new() { Bins = 12, Range = (-6, 6) }, Densities = true };
        Analysis analysis = table.Analyze(Fits.Plain with { Y = ["y", "y2"], Range = (0.1, 1.9) }, wanted);
        double[] residuals = [.. analysis.Fits[0].Residuals(table.Catalog(), Token)[1].Where(double.IsFinite)];
        ResidualDistribution got = analysis.Fits[0].Distributions[1];

        Assert.Equal(residuals.Length, got.Count);
        Tolerance.Close(residuals.Mean(), got.Mean);
        Tolerance.Close(residuals.PopulationStandardDeviation(), got.Deviation);
        Tolerance.Close(residuals.PopulationSkewness(), got.Skewness);
        Tolerance.Close(residuals.PopulationKurtosis() + 3, got.Kurtosis);
        for (int bin = 0; bin < 12; bin++)
        {
            int count = residuals.Count(r => Math.Floor(r) == bin - 6);
            double noise = Math.Sqrt(count), upper = got.Upper[bin] * got.Count;
            double chance = count < 1000 ? Gamma.CDF(count + 1, 1, upper) : Normal.CDF(count, noise, upper);
            Tolerance.Close(count, got.Values[bin] * got.Count);
            Assert.Equal(0.84, chance, 0.01);
            Assert.InRange(got.Lower[bin] * got.Count, count - 1.2 * noise, count - 0.8 * noise);
        }

        Assert.NotEmpty(got.Quantiles);
        foreach (var (normal, quantile) in got.NormalQuantiles.Zip(got.Quantiles))
        {
            double want = residuals.QuantileCustom(Normal.CDF(0, 1, normal), QuantileDefinition.R1);
            Assert.Equal(want, quantile, 1e-3 * (1 + Math.Abs(quantile)));
        }
    }

    [Fact]
    public void TheDensityCountsEachRowInItsBin()
    {
        Table table = Table.Sample(50_000, 5);
        Density density = table.Analyze(Fits.Plain, new() { Densities = true }).Densities[0];
        var counts = table["x"].Zip(table["y"], BinsOf)
            .Where(bin => bin.Y >= 0 && bin.Y < density.YBins)
            .CountBy(bin => bin)
            .ToArray();

        Assert.InRange(counts.Sum(bin => bin.Value), 49_900, 50_000);
        Assert.All(counts, bin => Assert.Equal(bin.Value, density[bin.Key.Scale, bin.Key.Y]));

        (int Scale, int Y) BinsOf(double x, double y) =>
            (Bin(x, density.ScaleRange, density.ScaleBins), Bin(y, density.YRange, density.YBins));

        static int Bin(double value, (double Low, double High) range, int bins) =>
            (int)Math.Floor((value - range.Low) / (range.High - range.Low) * bins);
    }

    [Fact]
    public void ABinBeyondTheDensityIsRefused()
    {
        Density density = Table.Sample(500, 6).Analyze(Fits.Plain, new() { Densities = true }).Densities[0];
        (int Scale, int Y)[] beyond = [(0, density.YBins), (1, -1), (density.ScaleBins, 0), (-1, 0)];

        Assert.All(beyond, bin => Assert.Throws<ArgumentOutOfRangeException>(() => density[bin.Scale, bin.Y]));
    }

    private static int[] Marked(bool[] mask) => [.. Enumerable.Range(0, mask.Length).Where(row => mask[row])];
}
