using KllrGpu.Data;

namespace KllrGpu.Tests.Fitting;

/// <summary>Counts the readings that the catalog itself sees, and checks the method that was chosen.</summary>
public class ReadingTests
{
    private static readonly FitOptions Grouped =
        Fits.Plain with { Bins = 25, Bootstrap = 32, Resampling = Resampling.Grouped };

    /// <summary>Memory for all subsets on a few threads, but not on all.</summary>
    private static readonly FitOptions Crowded = Grouped with { Range = (11, 13), Threads = 64, Memory = 4L << 30 };

    private static readonly Table Halos = Sample();

    private static readonly Dictionary<string, (FitOptions Options, Split? Split, int Readings)> Jobs = new()
    {
        ["plain"] = (Grouped, null, 1),
        ["Poisson"] = (Grouped with { Resampling = Resampling.Poisson }, null, 2),
        ["clusters"] = (Grouped with { Cluster = "many" }, null, 1),
        ["16 subsets"] = (Grouped with { Range = (11, 13) }, new("few"), 2),
        ["100 subsets"] = (Grouped with { Range = (11, 12), Bins = 5 }, new("many"), 2),
        ["16 subsets, Poisson"] = (Grouped with { Range = (11, 13), Resampling = Resampling.Poisson }, new("few"), 3),
        ["16 subsets, whole grid"] = (Grouped, new("few"), 4),
        ["auto"] = (Grouped with { AutoWidth = true }, null, 4),
        ["16 subsets, auto"] = (Grouped with { AutoWidth = true, Range = (11, 13) }, new("few"), 4),
        ["n_eff"] = (Grouped with { EffectiveRows = 200 }, null, 3),
        ["16 subsets, n_eff"] = (Grouped with { EffectiveRows = 500, Range = (11, 13) }, new("few"), 4),
        ["top-hat n_eff"] = (Grouped with { EffectiveRows = 200, Kernel = Kernel.TopHat }, null, 5),
        ["zeros in a top-hat"] = (Grouped with { Y = ["floor"], Kernel = Kernel.TopHat, Moments = true }, null, 4),
        ["3 regressors, dense"] = (Grouped with { X = ["x", "x2", "x3"], Range = (11, 13) }, null, 1),
        ["16 subsets, 64 threads"] = (Crowded with { Y = ["y", "x2"] }, new("few"), 2),
        ["16 subsets, n_eff, 64 threads"] = (Crowded with { EffectiveRows = 500 }, new("few"), 4),
        ["3 regressors"] = (Grouped with { X = ["x", "x2", "x3"] }, null, 4),
    };

    public static TheoryData<string> Names => [.. Jobs.Keys];

    [Theory]
    [MemberData(nameof(Names))]
    public void ReadingsDoNotGrowWithSubsetsOrPoints(string name)
    {
        (FitOptions options, Split? split, int most) = Jobs[name];
        var catalog = new Counted(Halos.Catalog(chunkRows: 20_000));
        Analysis analysis = catalog.Analyze(options, new() { Split = split });

        Assert.InRange(catalog.Readings, 1, most);
        Assert.All(
            analysis.Fits, fit => Assert.Equal((catalog.Readings, Method.Summary), (fit.Run.Readings, fit.Run.Method)));
        Assert.DoesNotContain(analysis.Warnings, warning => warning.Contains("beyond the summary"));

        FitResult last = analysis.Fits[^1];
        FitOptions direct = Fits.Plain with
        {
            X = options.X,
            Y = options.Y,
            Kernel = options.Kernel,
            Moments = options.Moments,
            Bins = null,
            Grid = last.Scales,
            Widths = last.Widths,
            Method = Method.Direct,
        };
        Table rows = split is null
            ? Halos
            : Halos.Where(row => Halos[split.Column][row] == last.SubsetRange!.Value.Low);
        Tolerance.SameValues(rows.Fit(direct), last);
    }

    [Fact]
    public void ThreadsChangeNeitherTheMethodNorTheBands()
    {
        FitOptions options = Grouped with { Y = ["y", "x2"], Moments = true, Memory = 400 << 20, Range = (11, 13) };
        var split = new AnalysisOptions { Split = new("x3") { Bins = 3 } };
        Analysis one = Halos.Analyze(options with { Threads = 1 }, split);
        Analysis many = Halos.Analyze(options with { Threads = 64 }, split);

        Assert.All(many.Fits, fit => Assert.Equal(Method.Summary, fit.Run.Method));
        Assert.Equal(one.Fits[0].Run.Readings, many.Fits[0].Run.Readings);
        Assert.All(one.Fits.Zip(many.Fits), pair => Tolerance.Same(pair.First, pair.Second));
    }

    [Theory]
    [InlineData(Kernel.Gaussian, Resampling.Poisson, false)]
    [InlineData(Kernel.Gaussian, Resampling.Grouped, true)]
    [InlineData(Kernel.TopHat, Resampling.Poisson, true)]
    public void NarrowWindowsAmongWideOnesNeedNoMemoryElsewhere(Kernel kernel, Resampling resampling, bool sorted)
    {
        // Cells as narrow as the first window needs would be millions, and most rows would stay loose.
        Table table = Halos.With("x", [.. Halos["x"].Select((x, row) => row % 2 == 0 ? 11.5 + (x - 11) * 1e-4 : x)]);
        table = sorted ? table.SortedBy("x") : table;
        FitOptions options = Fits.Plain with
        {
            Kernel = kernel,
            Bins = null,
            Grid = [11.50003, 11.5001, 12, 13],
            Widths = [2e-5, 1e-4, 0.02, 0.3],
            Bootstrap = 4,
            Memory = 100 << 20,
        };
        FitResult fit = table.Fit(options with { Method = Method.Summary, Resampling = resampling });
        FitResult direct = table.Fit(options with { Method = Method.Direct });

        Tolerance.SameValues(direct, fit);
        if (resampling == Resampling.Poisson)
        {
            Tolerance.Same(direct, fit);
        }
    }

    [Fact]
    public void SortedRowsThatOutgrowTheMemoryGetZonesBeforeTheDirectMethod()
    {
        // The first rows span a fiftieth of the range, and the others fill 2,000 cells.
        Table table = Halos.With("x", Halos.Map(row => row < 40_000 ? row * 1e-6 : (row - 40_000) * 2.5e-5 + 0.04));
        FitOptions options = Grouped with { Width = 0.012, Bins = 3, Memory = 70 << 20 };
        FitResult fit = table.Fit(options);

        Assert.Equal(Method.Summary, fit.Run.Method);
        Assert.InRange(fit.Run.Readings, 2, 5);
        Tolerance.SameValues(table.Fit(Fits.Plain with { Width = 0.012, Bins = 3, Method = Method.Direct }), fit);
    }

    private static Table Sample()
    {
        Table table = SteepHalos.Sample(120_000, seed: 8);
        var random = new Random(1);
        double[] x = table["x"], first = table.Draw(random), second = table.Draw(random);
        table["few"] = table.Map(row => row % 16);
        table["many"] = table.Map(row => row % 100);
        table["floor"] = table.Map(row => x[row] < 11.15 ? 0 : table["y"][row]);
        table["x2"] = table.Map(row => x[row] + 0.1 * first[row]);
        table["x3"] = table.Map(row => 0.6 * x[row] + 0.1 * second[row]);
        return table;
    }

    /// <summary>Counts the readings that reach the last row, so not the look at the first rows.</summary>
    private sealed class Counted(Catalog rows) : Catalog
    {
        public int Readings { get; private set; }

        public override long? RowCount => rows.RowCount;

        internal override IEnumerable<Chunk> Read(ReadRequest request)
        {
            foreach (Chunk chunk in rows.Read(request))
            {
                yield return chunk;
            }

            Readings++;
        }
    }
}
