using System.Text.Json;

namespace KllrGpu.Storage;

/// <summary>The file of a saved analysis.</summary>
internal static class AnalysisJson
{
    private const string Format = "kllr-fit";
    private const int Version = 1;

    public static void Write(Analysis analysis, Stream stream)
    {
        var stored = new StoredAnalysis(
            Format, Version, typeof(Kllr).Assembly.GetName().Version!.ToString(3), analysis.Source,
            SettingsJson.Store(analysis.Fits[0].Options, analysis.Options), [.. analysis.Fits.Select(FitJson.Store)],
            [.. analysis.Densities.Select(Store)]);
        JsonSerializer.Serialize(stream, stored, StoredJson.Default.StoredAnalysis);
        stream.WriteByte((byte)'\n');
    }

    public static Analysis Read(Stream stream)
    {
        try
        {
            using var document = JsonDocument.Parse(stream);
            StoredHeader? header = document.Deserialize(StoredJson.Default.StoredHeader);
            Require(header?.Format == Format, $"its format is not '{Format}'");
            if (header!.Version > Version)
            {
                throw new CatalogException(
                    $"This result has format version {header.Version}, and this release reads up to {Version}. Upgrade it.");
            }

            StoredAnalysis stored = document.Deserialize(StoredJson.Default.StoredAnalysis)!;
            Require(stored.Fits.Length > 0, "it holds no fit");
            (FitOptions options, AnalysisOptions analysis) = SettingsJson.Restore(stored.Settings);
            FitResult[] fits = [.. Items(stored.Fits).Select(fit => FitJson.Restore(fit, options))];
            analysis = analysis with
            {
                Densities = stored.Densities.Length > 0,
                Residuals = fits[0].Distributions is [{ Edges: var edges }, ..]
                    ? new HistogramOptions { Bins = edges.Count - 1, Range = (edges[0], edges[^1]) }
                    : null,
            };
            return new Analysis(
                fits, [.. Items(stored.Densities).Select(Restore)], analysis) { Source = stored.Catalog };
        }
        catch (Exception error) when (error is JsonException or OptionException)
        {
            throw new CatalogException($"This is not a whole result of kllr: {error.Message.TrimEnd('.')}.", error);
        }
    }

    public static void Require(bool holds, string fault)
    {
        if (!holds)
        {
            throw new JsonException(fault);
        }
    }

    /// <summary>The serializer lets null into any list.</summary>
    public static T[] Items<T>(T[] items) =>
        items.Any(item => item is null) ? throw new JsonException("a list holds null") : items;

    public static double[] Store((double, double) pair) => [pair.Item1, pair.Item2];

    public static (double, double) Pair(double[] values) =>
        values is [var first, var second] ? (first, second) : throw new JsonException("a range needs two numbers");

    public static T Choice<T>(string word)
        where T : struct, Enum => Words.Parse<T>(word) ?? throw new JsonException($"'{word}' is no {typeof(T).Name}");

    private static StoredDensity Store(Density density) =>
        new(density.Y, Store(density.ScaleRange), Store(density.YRange), [.. density.Counts.Chunk(density.YBins)]);

    private static Density Restore(StoredDensity stored)
    {
        double[][] counts = Items(stored.Counts);
        Require(counts is [[_, ..], ..] && counts.All(row => row.Length == counts[0].Length), "a density is ragged");
        return new Density(
            stored.Y, Pair(stored.ScaleRange), Pair(stored.YRange), counts.Length, [.. counts.SelectMany(row => row)]);
    }
}
