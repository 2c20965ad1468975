using System.Text.Json.Nodes;

namespace KllrGpu.Tests.Fitting;

/// <summary>Against values from the authors' Python package.</summary>
public class ReferenceTests
{
    private static readonly string[] Cases =
    [
        "tng_gaussian", "tng_narrow", "tng_tophat", "tng_multivariate", "tng_width_per_point", "simulated",
        "simulated_errors", "simulated_tophat_ties",
    ];

    public static MatrixTheoryData<string, string, Method> Runs =>
        new(Cases, Hardware.All, [Method.Direct, Method.Summary]);

    public static MatrixTheoryData<string, Method> OnDevices =>
        new(["cpu128", "emulator", "opencl", "cuda"], [Method.Direct, Method.Summary]);

    [Theory]
    [MemberData(nameof(Runs))]
    public void ValuesMatchThePythonPackage(string name, string hardware, Method method)
    {
        (Table table, FitOptions options, string values) = Load(name);
        FitResult result = table.Fit(options.On(hardware) with { Method = method });

        Assert.Equal(method, result.Run.Method);
        string[][] rows = Rows(values);
        Assert.NotEmpty(rows);
        foreach (string[] row in rows)
        {
            (Curve curve, int point) = Find(result, row);
            Tolerance.Close(
                Table.Number(row[4]), curve.Values[point], Tolerance.For(curve.Name), string.Join(' ', row));
        }
    }

    [Fact]
    public void EveryCaseIsTested() =>
        Assert.Equal(Cases, Settings(Repository.Shared("reference/cases.json")).Select(entry => entry.Key));

    [Theory]
    [MemberData(nameof(OnDevices))]
    public void OneSeedGivesTheSameRealizationsEverywhere(string hardware, Method method)
    {
        foreach (string name in Cases)
        {
            (Table table, FitOptions options, _) = Load(name);
            options = options with { Bootstrap = 20, Seed = 7, Resampling = Resampling.Poisson };
            FitResult want = table.Fit(options with { Method = Method.Direct, Backend = Backend.Cpu });
            Tolerance.Same(want, table.Fit(options.On(hardware) with { Method = method }), name);
        }
    }

    [Theory]
    [InlineData(Resampling.Poisson)]
    [InlineData(Resampling.Grouped)]
    public void BandsMatchTheClassicBootstrap(Resampling resampling)
    {
        FitResult result = Table.ReadCsv(Repository.Shared("catalogs/TNG300_Halos.csv")).Fit(new FitOptions
        {
            X = ["M200"],
            Y = ["MGas_Hot", "MStar"],
            Width = 0.3,
            Range = (13.3, 14.8),
            Bins = 6,
            Moments = true,
            Bootstrap = 4000,
            Resampling = resampling,
        });

        var ratios = new List<double>();
        foreach (string[] row in Rows(Repository.Shared("reference/tng_bootstrap.csv")))
        {
            (Curve curve, int point) = Find(result, row);
            if (result.KishRows.Values[point] > 50)
            {
                ratios.Add(curve.StandardErrors[point] / Table.Number(row[5]));
                ratios.Add((curve.Upper[point] - curve.Lower[point]) / (Table.Number(row[7]) - Table.Number(row[6])));
            }
        }

        TestContext.Current.TestOutputHelper!.WriteLine(
            $"{ratios.Count} ratios, {ratios.Min():F3} to {ratios.Max():F3}");
        Assert.True(ratios.Count > 100);
        double margin = resampling == Resampling.Poisson ? 0.10 : 0.15;
        Assert.All(ratios, ratio => Assert.InRange(ratio, 1 - margin, 1 + margin));
    }

    private static string[][] Rows(string path) => [.. File.ReadLines(path).Skip(1).Select(line => line.Split(','))];

    private static JsonObject Settings(string path) => JsonNode.Parse(File.ReadAllText(path))!.AsObject();

    private static (Curve, int) Find(FitResult result, string[] row)
    {
        (double scale, string quantity, string y, string other) = (Table.Number(row[0]), row[1], row[2], row[3]);
        Curve found = result.Curves.Single(
            curve => curve.Name == quantity && (curve.Y ?? "") == y && (curve.Other ?? "") == other);
        return (found, result.Scales.Index().Single(point => Math.Abs(point.Item - scale) < 1e-12).Index);
    }

    private static (Table, FitOptions, string) Load(string name)
    {
        bool own = name.StartsWith("simulated", StringComparison.Ordinal);
        Func<string, string> locate = own ? Repository.Data : Repository.Shared;
        JsonNode settings = Settings(locate("reference/cases.json"))[name]!;
        var options = new FitOptions
        {
            X = List<string>("x")!,
            Y = List<string>("y")!,
            YErrors = List<string>("y_err"),
            Kernel = Enum.Parse<Kernel>((string)settings["kernel"]!, ignoreCase: true),
            Width = (double?)settings["width"] ?? 1,
            Widths = List<double>("widths"),
            Bins = (int?)settings["bins"],
            Range = List<double>("range") is [var low, var high] ? (low, high) : null,
            Grid = List<double>("grid"),
            MomentOrder = 6,
            Bootstrap = 0,
        };
        string catalog = $"{(own ? "" : "catalogs/")}{settings["catalog"]}";
        return (Table.ReadCsv(locate(catalog)), options, locate($"reference/{name}.csv"));

        T[]? List<T>(string key) => settings[key]?.AsArray().GetValues<T>().ToArray();
    }
}
