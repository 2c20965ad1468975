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

        static int Covers(FitResult fit, Curve curve, Func<double, double> truth)
        {
            return Enumerable.Range(0, fit.Scales.Count).All(Inside) ? 1 : 0;

            bool Inside(int i) => curve.Lower[i] <= truth(fit.Scales[i]) && truth(fit.Scales[i]) <= curve.Upper[i];
        }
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
        for (int point = 0; point < fit.Scales.Count; point++)
        {
            Check(curve => curve.Values[point]);
            Check(curve => curve.Realization(2)[point]);
        }

        void Check(Func<Curve, double> value)
        {
            double b1 = value(fit.Slope("y")), b2 = value(fit.Slope("y2"));
            double s1 = value(fit.Scatter("y")), s2 = value(fit.Scatter("y2")), c = value(fit.Covariance("y", "y2"));
            double determinant = s1 * s1 * s2 * s2 - c * c;
            double information = (b1 * b1 * s2 * s2 - 2 * b1 * b2 * c + b2 * b2 * s1 * s1) / determinant;

            Tolerance.Close(s2 / Math.Abs(b2), value(fit.ProxyScatter("y2")));
            Tolerance.Close(1 / Math.Sqrt(information), value(fit.ProxyScatter()));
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
        FitResult tripled = table.Fit(options with { ScatterFactor = 3 });
        foreach (var (plain, scaled) in table.Fit(options).Curves.Zip(tripled.Curves))
        {
            double factor = plain.Name switch { "scatter" or "proxy_scatter" => 3, "covariance" => 9, _ => 1 };
            Tolerance.Close([.. Numbers(plain).Select(value => value * factor)], Numbers(scaled), 1e-12, plain.Name);
        }

        static double[] Numbers(Curve curve) =>
            [.. curve.Values, .. curve.StandardErrors, .. curve.Upper, .. curve.Realization(1)];
    }
}
