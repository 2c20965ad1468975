using KllrGpu.Kernels;

namespace KllrGpu.Tests.Fitting;

public class PropertyTests
{
    public static TheoryData<Method> Methods => [Method.Direct, Method.Summary];

    public static MatrixTheoryData<string, Method> Everywhere => new(Hardware.All, [Method.Direct, Method.Summary]);

    [Theory]
    [MemberData(nameof(Everywhere))]
    public void EveryEstimatorAgreesWithQr(string hardware, Method method)
    {
        for (int seed = 0; seed < 4; seed++)
        {
            Table table = Table.Sample(4000, seed);
            QrReference.Check(table, table.Fit(Fits.Full.On(hardware) with
            {
                Method = method,
                Kernel = seed % 2 == 0 ? Kernel.Gaussian : Kernel.TopHat,
                ErrorWeighting = seed < 2 ? ErrorWeighting.InverseError : ErrorWeighting.InverseVariance,
                YErrors = seed == 3 ? ["err", "err"] : Fits.Full.YErrors,
                Widths = seed % 2 == 0 ? [0.5, 0.9, 0.6, 0.7, 0.8] : [2, 3, 1.5, 2.5, 1.7],
            }));
        }
    }

    [Theory]
    [MemberData(nameof(Methods))]
    public void ARealizationIsAFitOfRepeatedRows(Method method)
    {
        Table table = Table.Sample(3000, 1);
        FitResult result = table.Fit(Fits.Full with { Method = method, Width = 0.6, Bootstrap = 70, Seed = -5 });
        foreach (int number in new[] { 0, 33, 69 })
        {
            ulong stream = Counts.Key(0, unchecked((ulong)-5));
            QrReference.Check(
                table, result, curve => curve.Realization(number),
                row => Counts.Of(Draw.Poisson, Counts.Key(stream, (ulong)row), number));
        }
    }

    [Theory]
    [InlineData(1, 24)]
    [InlineData(1, 60)]
    [InlineData(6, 4)]
    [InlineData(16, 4)]
    public void ManyRegressorsAndHighMomentsAgreeWithQr(int regressors, int order)
    {
        Table table = Table.Sample(600, 2);
        var random = new Random(3);
        string[] x = ["x", .. Enumerable.Range(1, regressors - 1).Select(a => $"extra{a}")];
        Array.ForEach(x[1..], name => table[name] = table.Draw(random));
        FitOptions options = Fits.Plain with { X = x, MomentOrder = order, Width = 0.7, Bins = 3, Bootstrap = 2 };
        FitResult result = table.Fit(options);

        QrReference.Check(table, result);
        QrReference.Check(
            table, result, curve => curve.Realization(1),
            row => Counts.Of(Draw.Poisson, Counts.Key(Counts.Key(0, 0), (ulong)row), 1));
    }

    [Theory]
    [MemberData(nameof(Everywhere))]
    public void EveryRowCountUpTo130Works(string hardware, Method method)
    {
        Table all = Table.Sample(130, 4);
        FitOptions options =
            Fits.Plain.On(hardware) with { Method = method, Width = 40, Grid = [1], Bins = null, Bootstrap = 2 };
        Refusal.Says<CatalogException>("no usable rows", () => all.Where(_ => false).Fit(options));
        Assert.Equal([PointStatus.Singular], all.Where(row => row < 1).Fit(options).Slope().Statuses);
        for (int rows = 2; rows <= all.Rows; rows++)
        {
            Table table = all.Where(row => row < rows);
            FitResult result = table.Fit(options);
            QrReference.Check(table, result);
            Tolerance.Same(table.Fit(options.On("cpu64") with { Method = Method.Direct }), result, $"{rows} rows");
        }
    }

    [Theory]
    [InlineData(Method.Direct, 1e11, 1e11)]
    [InlineData(Method.Summary, 1e11, 1e11)]
    [InlineData(Method.Direct, -1024, 3e7)]
    [InlineData(Method.Summary, -1024, 3e7)]
    public void ShiftingChangesOnlyTheLevel(Method method, double dx, double dy)
    {
        // Rounded first, so that both tables hold the same differences.
        Table table = Table.Sample(20_000, 5).With("x", x => x + dx - dx).With("y", y => y + dy - dy);
        FitOptions options = Fits.Full with { Method = method, Range = (0, 2), Bootstrap = 8 };
        FitResult want = table.Fit(options);
        FitResult got = table.With("x", x => x + dx).With("y", y => y + dy).Fit(options with { Range = (dx, dx + 2) });

        Assert.Equal(
            want.Mean().Values.Select(mean => mean + dy), got.Mean().Values, (a, b) => Math.Abs(a - b) <= 4e-16 * dy);
        foreach (var (a, b) in want.Curves.Zip(got.Curves).Where(both => both.First.Quantity > Quantity.Intercept))
        {
            Tolerance.Close(a.Values, b.Values, Tolerance.For(a.Name), a.Name);
            Tolerance.Close(a.StandardErrors, b.StandardErrors, Tolerance.For(a.Name), a.Name);
        }
    }

    [Theory]
    [InlineData(Method.Direct, 3, 1e44)]
    [InlineData(Method.Summary, 3, 1e44)]
    [InlineData(Method.Direct, 1e-20, 1e-30)]
    [InlineData(Method.Summary, 1e-20, 1e-30)]
    [InlineData(Method.Summary, 1e44, 7)]
    public void ScalingScalesEachQuantityByItsUnit(Method method, double sx, double sy)
    {
        Table table = Table.Sample(20_000, 6);
        FitOptions options = Fits.Full with
        {
            Method = method,
            Bootstrap = 8,
            MomentOrder = 4,
            ErrorWeighting = ErrorWeighting.InverseVariance,
        };
        FitResult want = table.Fit(options);
        Table scaled = table.With("x", x => x * sx).With("w", w => w * 1e9)
            .With("y", y => y * sy).With("y2", y => y * sy).With("err", e => e * sy);
        FitResult got = scaled.Fit(options with { Width = options.Width * sx });

        foreach (var (a, b) in want.Curves.Zip(got.Curves))
        {
            double unit = a.Quantity switch
            {
                Quantity.Slope when a.Other == "x" => sy / sx,
                Quantity.Mean or Quantity.Intercept or Quantity.Slope or Quantity.Scatter => sy,
                Quantity.Covariance or Quantity.Moment => Math.Pow(sy, a.Order ?? 2),
                _ => 1,
            };
            Tolerance.Close(a.Values, [.. b.Values.Select(value => value / unit)], Tolerance.For(a.Name), a.Name);
            Tolerance.Close(
                a.StandardErrors, [.. b.StandardErrors.Select(value => value / unit)], Tolerance.For(a.Name), a.Name);
            Assert.Equal(a.Statuses, b.Statuses);
        }
    }

    [Theory]
    [MemberData(nameof(Methods))]
    public void RowOrderChangesNoValue(Method method)
    {
        Table table = Table.Sample(40_000, 7), sorted = table.SortedBy("x");
        FitOptions options = Fits.Full with { Method = method };
        FitResult want = table.Fit(options);

        Tolerance.SameValues(want, sorted.Fit(options));
        Tolerance.SameValues(want, sorted.Pick(Enumerable.Range(0, table.Rows).Reverse()).Fit(options));
    }

    [Theory]
    [InlineData(Method.Direct, Resampling.Poisson)]
    [InlineData(Method.Summary, Resampling.Poisson)]
    [InlineData(Method.Summary, Resampling.Grouped)]
    public void ChunksThreadsAndBatchesChangeNoRealization(Method method, Resampling resampling)
    {
        Table table = Table.Sample(40_000, 8);
        table["y"][17] = double.NaN;
        FitOptions options =
            Fits.Plain with { Method = method, Resampling = resampling, Bootstrap = 200, Moments = true, Threads = 1 };
        FitResult want = table.Fit(options);
        foreach (var (chunkRows, threads) in new[] { (7, 2), (1023, 3), (1025, 8), (33_000, 2) })
        {
            Tolerance.Same(want, table.Catalog(chunkRows).Fit(options with { Threads = threads }));
        }

        Tolerance.Same(want, table.Fit(options with { Memory = method == Method.Direct ? 2_600_000 : 80_000_000 }));
        Assert.Equal(want.Slope().Realization(5), table.Fit(options with { Bootstrap = 6 }).Slope().Realization(5));
        Assert.NotEqual(want.Slope().Realization(5), table.Fit(options with { Seed = 1 }).Slope().Realization(5));
    }

    [Theory]
    [MemberData(nameof(Everywhere))]
    public void ARerunGivesTheSameBits(string hardware, Method method)
    {
        Catalog catalog = Table.Sample(35_000, 9).Catalog(chunkRows: 1000);
        FitOptions options = Fits.Plain.On(hardware) with { Method = method, Bootstrap = 4, Threads = 3 };
        foreach (var (a, b) in catalog.Fit(options).Curves.Zip(catalog.Fit(options).Curves))
        {
            Assert.Equal([.. a.Values, .. a.Realization(3)], [.. b.Values, .. b.Realization(3)]);
        }
    }

    [Fact]
    public void FloatsAndIntegersAreSummedAsDoubles()
    {
        Table table = Table.Sample(5000, 10).With("x", x => (float)x).With("y", y => Math.Round(1000 * y));
        float[] x = [.. table["x"].Select(value => (float)value)];
        int[] y = [.. table["y"].Select(value => (int)value)];
        double[] before = [.. table["y"]];

        Tolerance.SameValues(
            table.Fit(Fits.Plain), Catalog.FromColumns(Column.Of("x", x), Column.Of("y", y)).Fit(Fits.Plain));
        Assert.Equal(before, table["y"]);
    }

    [Theory]
    [InlineData(Resampling.Poisson)]
    [InlineData(Resampling.Grouped)]
    public void BandsCoverATrueSlope(Resampling resampling)
    {
        int covered = 0, total = 0;
        for (int seed = 0; seed < 200; seed++)
        {
            Table table = Table.Sample(resampling == Resampling.Grouped ? 12_000 : 2000, seed);
            table["y"] = table.Map(row => 1 + 2 * table["x"][row] + 0.3 * table["x2"][row]);
            FitOptions options = Fits.Plain with { Bootstrap = 256, Seed = seed, Bins = 7, Resampling = resampling };
            Curve slope = table.Fit(options).Slope();
            covered += slope.Lower.Zip(slope.Upper).Count(band => band.First <= 2 && band.Second >= 2);
            total += slope.Lower.Count;
        }

        TestContext.Current.TestOutputHelper!.WriteLine($"Coverage {covered / (double)total:F3}");
        Assert.InRange(covered / (double)total, 0.62, 0.74);
    }
}
