using MathNet.Numerics.Statistics;

namespace KllrGpu.Tests.Results;

public class RefinementTests
{
    [Fact]
    public void SimultaneousBandsCoverAWholeTrueLine()
    {
        int means = 0, slopes = 0, pointwise = 0;
        for (int seed = 0; seed < 200; seed++)
        {
            Table table = Table.Sample(2000, seed);
            table["y"] = table.Map(row => 1 + 2 * table["x"][row] + 0.3 * table["x2"][row]);
            FitOptions options = Fits.Plain with { Bootstrap = 512, Seed = seed, Bins = 15, Percentiles = (2.5, 97.5) };
            FitResult fit = table.Fit(options with { Simultaneous = true });
            means += Covers(fit, fit.Mean(), x => 1 + 2 * x);
            slopes += Covers(fit, fit.Slope(), _ => 2);
            pointwise += Covers(fit, table.Fit(options).Mean(), x => 1 + 2 * x);
        }

        TestContext.Current.TestOutputHelper!.WriteLine(
            $"Of 200: mean {means}, slope {slopes}, pointwise mean {pointwise}");
        Assert.All([means, slopes], covered => Assert.InRange(covered, 182, 196));
        Assert.InRange(pointwise, 0, 170);

        static int Covers(FitResult fit, Curve curve, Func<double, double> truth) =>
            fit.Scales.Index().All(point => curve.Lower[point.Index] <= truth(point.Item)
                && curve.Upper[point.Index] >= truth(point.Item)) ? 1 : 0;
    }

    [Theory]
    [InlineData(Method.Direct)]
    [InlineData(Method.Summary)]
    public void ResamplingClustersRecoversTheTrueErrorWhereRowsAreTooNarrow(Method method)
    {
        FitOptions options = Fits.Plain with { Bins = null, Grid = [1], Method = method };
        double truth =
            Enumerable.Range(0, 300).Select(seed => Clustered(seed).Fit(options).Mean().Values[0]).StandardDeviation();
        double clusters = Error(options with { Cluster = "host" }), rows = Error(options);

        TestContext.Current.TestOutputHelper!.WriteLine(
            $"Of the true error: clusters {clusters / truth:F2}, rows {rows / truth:F2}");
        Assert.InRange(clusters / truth, 0.88, 1.12);
        Assert.InRange(rows / truth, 0, 0.5);

        double Error(FitOptions of) => Enumerable.Range(0, 10)
            .Average(seed => Clustered(seed).Fit(of with { Bootstrap = 400 }).Mean().StandardErrors[0]);

        static Table Clustered(int seed)
        {
            Table table = Table.Sample(5000, seed);
            table["host"] = table.Map(row => row % 100 - 50);
            return table.With("y", table.Map(row => table["y"][row] + 0.3 * table["x2"][row % 100]));
        }
    }

    [Fact]
    public void ProxyScatterFollowsItsFormulaInEachRealization()
    {
        FitResult fit = Table.Sample(3000, 1).Fit(Fits.Full with { Proxy = true, Bootstrap = 3 });
        foreach (Func<Curve, IReadOnlyList<double>> pick in new Func<Curve, IReadOnlyList<double>>[] { curve =>
            curve.Values, curve => curve.Realization(2) })
        {
            for (int point = 0; point < fit.Scales.Count; point++)
            {
                double[] v =
                    [.. new[] { fit.Slope("y"), fit.Slope("y2"), fit.Scatter("y"), fit.Scatter("y2"),
                        fit.Covariance("y", "y2") }.Select(curve => pick(curve)[point])];
                (double a, double b, double c) = (v[2] * v[2], v[3] * v[3], v[4]);
                Tolerance.Close(v[3] / Math.Abs(v[1]), pick(fit.ProxyScatter("y2"))[point]);
                Tolerance.Close(Math.Sqrt((a * b - c * c) / (v[0] * v[0] * b - 2 * v[0] * v[1] * c + v[1] * v[1] * a)),
                    pick(fit.ProxyScatter())[point]);
            }
        }
    }

    [Fact]
    public void TheJointProxyOfDependentResponsesIsSingular()
    {
        Table table = Table.Sample(3000, 2);
        FitResult fit = table.With("y2", table.Map(row => 2 * table["y"][row]))
            .Fit(Fits.Plain with { Y = ["y", "y2"], Proxy = true });

        Assert.All(fit.ProxyScatter().Statuses, status => Assert.Equal(PointStatus.Singular, status));
        Assert.All(fit.ProxyScatter("y").Statuses, status => Assert.Equal(PointStatus.Ok, status));
        Assert.Contains(fit.Warnings, warning => warning.Contains("no inverse"));
    }

    [Theory]
    [InlineData("cpu512", Method.Direct)]
    [InlineData("opencl", Method.Summary)]
    public void CorrectingForNoiseRecoversTheIntrinsicCorrelation(string hardware, Method method)
    {
        Table table = Table.Sample(60_000, 3);
        var random = new Random(4);
        double[] own = table.Draw(random), first = table.Draw(random), second = table.Draw(random);
        table["err"] = table.Map(_ => 0.5 + 0.5 * random.NextDouble());
        table["y"] = table.Map(row => table["x2"][row] + table["err"][row] * first[row]);
        table["y2"] = table.Map(row => 0.6 * table["x2"][row] + 0.8 * own[row] + table["err"][row] * second[row]);
        FitOptions options =
            Fits.Plain.On(hardware) with { Y = ["y", "y2"], YErrors = ["err", "err"], Width = 1, Method = method };
        FitResult plain = table.Fit(options), corrected = table.Fit(options with { NoiseCorrected = true });

        Assert.All(corrected.Correlation("y", "y2").Values, value => Assert.Equal(0.6, value, 0.02));
        Assert.All(plain.Correlation("y", "y2").Values, value => Assert.InRange(value, 0.3, 0.45));
        Tolerance.Close(plain.Covariance("y", "y2").Values, corrected.Covariance("y", "y2").Values);
        Assert.Contains(corrected.Warnings, warning => warning.Contains("biased"));
        Curve drowned = table.With("err", _ => 3).Fit(options with { NoiseCorrected = true }).Correlation("y", "y2");
        Assert.Equal((double.NaN, PointStatus.NoiseDominated), (drowned.Values[0], drowned.Statuses[0]));
    }

    [Fact]
    public void TheScatterFactorScalesScattersAndCovariancesAlone()
    {
        Table table = Table.Sample(3000, 5);
        FitOptions options = Fits.Full with { Proxy = true, Bootstrap = 8 };
        foreach (var (plain, scaled) in table.Fit(options)
            .Curves.Zip(table.Fit(options with { ScatterFactor = 3 }).Curves))
        {
            double factor = plain.Name switch { "scatter" or "proxy_scatter" => 3, "covariance" => 9, _ => 1 };
            Tolerance.Close([.. Numbers(plain).Select(value => value * factor)], Numbers(scaled), 1e-12, plain.Name);
        }

        static double[] Numbers(Curve curve) =>
            [.. curve.Values, .. curve.StandardErrors, .. curve.Upper, .. curve.Realization(1)];
    }
}
