using KllrGpu.Tests.Backends;
using MathNet.Numerics.Distributions;

namespace KllrGpu.Tests.Summaries;

/// <summary>The summary against the direct method, over catalogs that are hard in several ways at once.</summary>
public class SweepTests
{
    /// <summary>KLLR_SWEEP sets a longer sweep.</summary>
    public static TheoryData<int> Seeds =>
        [.. Enumerable.Range(0, (int)Table.Number(Environment.GetEnvironmentVariable("KLLR_SWEEP") ?? "120"))];

    public static TheoryData<int> FloorSeeds => [.. Enumerable.Range(0, Seeds.Count / 3)];

    /// <summary>A device that runs on the CPU is slow, so it takes fewer cases.</summary>
    public static MatrixTheoryData<string, int> DeviceSeeds =>
        new(["opencl", "cuda"], Enumerable.Range(0, Seeds.Count / 30));

    [Theory]
    [MemberData(nameof(Seeds))]
    public void SummaryAgreesWithDirect(int seed)
    {
        (Table table, FitOptions options, string what) = Case(seed);
        Compare(table, options, seed, what);
    }

    [Theory]
    [MemberData(nameof(FloorSeeds))]
    public void SummaryAgreesWithDirectOnFloorsAndFlags(int seed)
    {
        (Table table, FitOptions options, string what) = FloorCase(seed);
        Compare(table, options, seed, what);
    }

    [Theory]
    [MemberData(nameof(DeviceSeeds))]
    public void TheSlicedProductAgreesWithTheDoubleOne(string hardware, int seed)
    {
        (Table table, FitOptions options, string what) = seed % 4 == 3 ? FloorCase(seed) : Case(seed);
        options = options with
        {
            Method = seed % 3 == 0 ? Method.Direct : Method.Summary,
            Resampling = seed % 3 == 2 ? Resampling.Grouped : Resampling.Poisson,
        };
        Tolerance.Same(table.Fit(options), table.Fit(SlicedProductTests.InSlices(options, hardware)), what);
    }

    private static void Compare(Table table, FitOptions options, int seed, string what)
    {
        FitResult want = table.Fit(options with { Method = Method.Direct });
        FitOptions summary = options.On(Hardware.Cpus[seed % Hardware.Cpus.Length]) with { Method = Method.Summary };
        Tolerance.Same(want, table.Catalog(chunkRows: 5000).Fit(summary), what);
    }

    private static (Table, FitOptions, string) Case(int seed)
    {
        var random = new Random(seed);
        string shape = Pick("uniform", "steep", "gaps", "ties"), extra = Pick("plain", "plain", "errors", "regressor");
        double offset = Pick(0, 0, 13, 1e11), scatter = Math.Pow(10, -random.Next(8)), curvature = Pick(0, 0.3);
        double width = 3 * Pick(1e-3, 1e-2, 0.05, 0.1, 0.3, 1, 10) * (0.99 + 0.02 * random.NextDouble());
        bool sorted = Pick(false, true), sentinels = Pick(false, false, true);
        Kernel kernel = Pick(Kernel.Gaussian, Kernel.Gaussian, Kernel.TopHat);

        var table = new Table { ["x"] = new double[Pick(3000, 50_000, 50_000)] };
        double[] x = table.Map(_ => shape switch
        {
            "steep" => Exponential.Sample(random, 3.5) % 3,
            "gaps" => random.Next(3) + 0.6 * random.NextDouble() + 0.2,
            "ties" => random.Next(301) / 100.0,
            _ => 3 * random.NextDouble(),
        } + offset - offset);
        double[] x2 = table["x2"] = table.Draw(random), first = table.Draw(random), second = table.Draw(random);
        double tilt = extra == "regressor" ? 0.5 : 0;
        table["x"] = table.Map(i => sentinels && i % 997 == 0 ? Sentinel(i) : x[i] + offset);
        table["y"] = table.Map(i => offset + (3 * x[i] + curvature * x[i] * x[i] + tilt * x2[i] + scatter * first[i]));
        table["y2"] = table.Map(i => -x[i] + scatter * (first[i] + second[i] * second[i]));
        table["err"] = table.Map(_ => scatter * (0.1 + 0.2 * random.NextDouble()));
        table["w"] = table.Map(_ => random.NextDouble());
        var options = new FitOptions
        {
            X = extra == "regressor" ? ["x", "x2"] : ["x"],
            Y = ["y", "y2"],
            YErrors = extra == "errors" ? ["err", null] : null,
            Weight = extra == "errors" ? "w" : null,
            Kernel = kernel,
            Width = width,
            Range = sentinels || Pick(false, true) ? (offset, offset + 3) : null,
            Bins = 13,
            Moments = true,
            Bootstrap = 12,
            Resampling = Resampling.Poisson,
        };
        string what = $"{table.Rows} {shape} {extra} {kernel} width={width:G3} offset={offset} scatter={scatter} "
            + $"curvature={curvature} sorted={sorted} sentinels={sentinels}:";
        return (sorted ? table.SortedBy("x") : table, options, what);

        T Pick<T>(params T[] choices) => choices[random.Next(choices.Length)];

        static double Sentinel(int row) => row % 2 == 0 ? -999 : 1e30;
    }

    /// <summary>Columns that hold one value over a stretch of the scale, or in most rows.</summary>
    private static (Table, FitOptions, string) FloorCase(int seed)
    {
        var random = new Random(seed);
        string[] kinds = ["floor", "ceiling", "zeros", "step", "flags", "rare flags", "scattered zeros"];
        string regressor = Pick(["none", "smooth", .. kinds]);
        string response = Pick(["smooth", "smooth", "smooth", .. kinds]);
        double width = Pick(0.02, 0.05, 0.05, 0.1, 0.3) * (0.99 + 0.02 * random.NextDouble());
        bool steep = Pick(false, true), sorted = Pick(false, true), errors = Pick(false, false, true);
        bool uneven = errors && seed % 2 == 0;
        Kernel kernel = Pick(Kernel.Gaussian, Kernel.Gaussian, Kernel.Gaussian, Kernel.TopHat);

        var table = new Table { ["x"] = new double[Pick(5000, 40_000, 40_000)] };
        double[] x = table["x"] =
            table.Map(_ => 11 + (steep ? Exponential.Sample(random, 2) % 2 : 2 * random.NextDouble()));
        double[] first = table.Draw(random), second = table.Draw(random);
        double[] x2 = table["x2"] = Flattened(regressor, table.Map(i => 6.5 + 0.3 * first[i]));
        table["y"] = Flattened(response, table.Map(i => 1.2 * x[i] + 0.1 * x2[i] + 0.2 * second[i]));
        table["y2"] = table.Map(i => -x[i] + 0.1 * (first[i] * first[i] + second[i]));
        table["err"] = table.Map(_ => uneven ? 0.1 * random.NextDouble() : 0.02 + 0.04 * random.NextDouble());
        table["w"] = table.Map(_ => random.NextDouble());
        var options = new FitOptions
        {
            X = regressor == "none" ? ["x"] : ["x", "x2"],
            Y = Pick<string[]>(["y"], ["y", "y2"], ["y2", "y"]),
            Weight = errors ? "w" : null,
            ErrorWeighting = uneven ? ErrorWeighting.InverseVariance : default,
            Kernel = kernel,
            Width = width,
            Bins = 13,
            Moments = Pick(false, true),
            Bootstrap = 6,
            Resampling = Resampling.Poisson,
        };
        options = options with { YErrors = errors ? [.. options.Y.Select(name => name == "y" ? "err" : null)] : null };
        string what = $"{table.Rows} x2={regressor} y={response} {kernel} width={width:G3} steep={steep} "
            + $"sorted={sorted} errors={errors} uneven={uneven} moments={options.Moments} "
            + $"responses={string.Join(',', options.Y)}:";
        return (sorted ? table.SortedBy("x") : table, options, what);

        T Pick<T>(params T[] choices) => choices[random.Next(choices.Length)];

        double[] Flattened(string kind, double[] values)
        {
            double edge = 11.3 + 1.4 * random.NextDouble();
            return table.Map(i => kind switch
            {
                "floor" => x[i] < edge ? 6.07 : values[i],
                "ceiling" => x[i] > edge ? 17.3 : values[i],
                "zeros" => x[i] < edge ? 0 : values[i],
                "step" => x[i] < edge ? 0 : 1,
                "flags" => random.NextDouble() < 0.5 + 2 * (x[i] - edge) ? 1 : 0,
                "rare flags" => random.Next(2000) == 0 ? 1 : 0,
                "scattered zeros" => random.Next(3) > 0 ? 0 : values[i],
                _ => values[i],
            });
        }
    }
}
