namespace KllrGpu.Tests.Quantiles;

public class QuantileAccuracyTests
{
    private static readonly FitOptions Three = Population.Skewed.Options with { Bootstrap = 64 };

    public static TheoryData<int> Sizes => [3000, 80_000];

    [Fact]
    public void SmallCatalogsGiveTheLinesOfQuantregAndLargeOnesComeWithinAQuarterOfAnError()
    {
        Assert.SkipUnless(Quantreg.IsInstalled, "Needs R with the package quantreg.");
        using var folder = new TempFolder();
        var r = new Quantreg(folder.Root);
        List<(string Name, double Most)> jobs = [];
        foreach (Population population in Population.All.Select(each => each with { Bend = -0.08 }))
        {
            Add(population, 2000, population.Options with { Bins = 6 });
            Add(population, 2000, population.Options with { Grid = [11, 12], Degree = 3 });
            Add(population, 60_000, population.Options with { Grid = [11.3], Width = 0.5 });
        }

        FitOptions weighted = Population.Weighted.Options with { Grid = [11.3] };
        Add(Population.Weighted, 2000, weighted with { Kernel = Kernel.TopHat, Degree = 2 });
        Add(Population.Weighted, 80_000, weighted with { Kernel = Kernel.TopHat, Width = 0.55 });
        Add(Population.Weighted, 60_000, weighted with { Degree = 3, Width = 0.5 });
        Add(Population.Censored with { Particle = 5e9 }, 60_000, Three with { Grid = [11.3], Width = 0.5 });
        foreach (((string name, double most), (Quantreg.Pair[] pairs, _)) in jobs.Zip(r.Run()))
        {
            Assert.All(pairs, pair => Assert.True(pair.Distance <= most, $"{name}: {pair}"));
        }

        void Add(Population population, int rows, FitOptions options)
        {
            double[][] columns = population.Draw(rows, jobs.Count);
            r.Add(Population.AsCatalog(columns).Fit(options with { Bootstrap = 100 }), columns);
            jobs.Add(($"{population.Name}, {rows} rows, degree {options.Degree}", rows < 10_000 ? 1e-4 : 0.25));
        }
    }

    [Theory]
    [InlineData("bimodal")]
    [InlineData("tight")]
    [InlineData("tails")]
    public void TheLinesOfManyRowsBalanceTheirScores(string shape)
    {
        Population population = shape switch
        {
            "bimodal" => Population.Bimodal,
            "tight" => new Population("Tight", rank => 0.005 * Population.Skewed.Noise(rank)),
            _ => Population.Cauchy,
        };
        double[][] columns = (population with { Bend = -0.08 }).Draw(500_000, 1);
        FitResult fit = Population.AsCatalog(columns).Fit(Three with
        {
            Grid = [11, 11.6],
            Resampling = Resampling.Grouped,
            Quantiles = shape == "tails" ? [0.005, 0.5, 0.99] : [0.16, 0.35, 0.84],
        });
        Assert.Equal(2, fit.Run.Readings);
        Assert.InRange(QuantileChecks.Imbalances(fit, columns).Max(), 0, 0.25);
    }

    [Theory]
    [MemberData(nameof(Sizes))]
    public void AFloorComesOutExactlyWithNoError(int rows)
    {
        Catalog catalog = Population.AsCatalog(Population.Floored.Draw(rows, 2));
        foreach (int degree in (int[])[1, 3])
        {
            FitResult fit = catalog.Fit(Three with { Grid = [11.2, 11.5], Quantiles = [0.1, 0.5], Degree = degree });
            Curve floor = fit.Quantile(0.1), slope = fit.QuantileSlope(0.1);
            Assert.All([.. floor.Values, .. floor.Lower, .. floor.Upper], y => Assert.Equal(Population.Floor, y));
            Assert.All([.. slope.Values, .. slope.StandardErrors, .. floor.StandardErrors], y => Assert.Equal(0, y));
            Assert.All(fit.Quantile(0.5).StandardErrors, error => Assert.InRange(error, 1e-4, 0.1));
        }
    }

    [Fact]
    public void SoDoesEachOfManySharedValues()
    {
        Table table = Table.Sample(100_000, 3);
        table["y"] = table.Map(row => 0.1 * (row % 20));
        FitResult fit = table.Fit(Three with { Grid = [1], Width = 0.6, Quantiles = [0.025, 0.525, 0.975] });
        Assert.Equal([0, 0.1 * 10, 0.1 * 19], fit.Options.Quantiles!.Select(tau => fit.Quantile(tau).Values[0]));
    }

    [Theory]
    [MemberData(nameof(Sizes))]
    public void AnExactLineAndAConstantAreTheirOwnQuantiles(int rows)
    {
        Table table = Table.Sample(rows, 4);
        (table["y"], table["y2"]) = (table.Map(row => 2 - 3 * table["x"][row]), table.Map(_ => 7.7));
        FitResult fit = table.Fit(Three with { Y = ["y", "y2"], Bins = 3, Width = 0.5 });
        Tolerance.Close([.. fit.Scales.Select(x => 2 - 3 * x)], fit.Quantile(0.16).Values);
        Tolerance.Close([-3, -3, -3], fit.QuantileSlope(0.84).Values);
        Assert.All(fit.Quantile(0.5).StandardErrors, error => Assert.InRange(error, 0, 1e-8));
        Assert.Equal([7.7, 7.7, 7.7], fit.Quantile(0.84, "y2").Upper);
    }

    [Theory]
    [InlineData(3000, 1e11, 1)]
    [InlineData(3000, 0, 1e-30)]
    [InlineData(80_000, 1e11, 1)]
    [InlineData(80_000, 0, 1e44)]
    [InlineData(80_000, 0, 1e-30)]
    public void OffsetsAndUnitsDoNoHarm(int rows, double offset, double unit)
    {
        Table table = Table.Sample(rows, 5);
        FitOptions options = Three with { Grid = [0.5], Width = 0.5 };
        FitResult want = table.Fit(options);
        FitResult got = table.With("x", x => x + offset).With("y", y => unit * y + offset)
            .Fit(options with { Grid = [0.5 + offset] });
        foreach (double tau in options.Quantiles!)
        {
            double error = want.Quantile(tau).StandardErrors[0], slopeError = want.QuantileSlope(tau).StandardErrors[0];
            Assert.Equal(want.Quantile(tau).Values[0], (got.Quantile(tau).Values[0] - offset) / unit, 0.1 * error);
            Assert.Equal(want.QuantileSlope(tau).Values[0], got.QuantileSlope(tau).Values[0] / unit, 0.1 * slopeError);
            Assert.Equal(error, got.Quantile(tau).StandardErrors[0] / unit, 0.1 * error);
        }
    }

    [Theory]
    [MemberData(nameof(Sizes))]
    public void SentinelsCountOnlyAsRowsBeyondTheLine(int rows)
    {
        Table table = Table.Sample(rows, 6);
        FitOptions options = Three with { Grid = [1], Width = 0.5 };
        FitResult want = Spoiled(40).Fit(options), got = Spoiled(1e30).Fit(options);
        Assert.All(options.Quantiles!, tau => Assert.Equal(
            want.Quantile(tau).Values[0], got.Quantile(tau).Values[0], 0.1 * want.Quantile(tau).StandardErrors[0]));

        Table Spoiled(double far) => table
            .With("y", table.Map(row => row % 100 == 0 ? -far : table["y"][row]))
            .With("x", table.Map(row => row % 1000 == 1 ? far : table["x"][row]));
    }
}
