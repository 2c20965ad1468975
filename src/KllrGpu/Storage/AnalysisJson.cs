using System.Text.Json;
using static KllrGpu.Storage.StoredValues;

namespace KllrGpu.Storage;

/// <summary>The file of a saved analysis.</summary>
internal static class AnalysisJson
{
    private const string Format = "kllr-fit";
    private const int Version = 1;

    public static void Write(Analysis analysis, Stream stream)
    {
        var stored = new StoredAnalysis(
            Format,
            Version,
            typeof(Kllr).Assembly.GetName().Version!.ToString(3),
            analysis.Source,
            SettingsJson.Store(analysis.Fits[0].Options, analysis.Options),
            [.. analysis.Fits.Select(FitJson.Store)],
            [.. analysis.Densities.Select(Store)]);
        JsonSerializer.Serialize(stream, stored, StoredJson.Default.StoredAnalysis);
        stream.WriteByte((byte)'\n');
    }

    public static Analysis Read(Stream stream)
    {
        try
        {
            using var document = JsonDocument.Parse(stream);
            RequireReadable(document.Deserialize(StoredJson.Default.StoredHeader));
            return Restore(document.Deserialize(StoredJson.Default.StoredAnalysis)!);
        }
        catch (Exception error) when (error is JsonException or OptionException)
        {
            throw new CatalogException($"This is not a whole result of kllr: {error.Message.TrimEnd('.')}.", error);
        }
    }

    private static void RequireReadable(StoredHeader? header)
    {
        Require(header?.Format == Format, $"its format is not '{Format}'");
        if (header!.Version > Version)
        {
            throw new CatalogException(
                $"This result has format version {header.Version}, and this release reads up to {Version}. "
                + "Upgrade it.");
        }
    }

    private static Analysis Restore(StoredAnalysis stored)
    {
        Require(stored.Fits.Length > 0, "it holds no fit");
        (FitOptions options, AnalysisOptions analysis) = SettingsJson.Restore(stored.Settings);
        FitResult[] fits = [.. Items(stored.Fits).Select(fit => FitJson.Restore(fit, options))];
        Density[] densities = [.. Items(stored.Densities).Select(Restore)];
        analysis = analysis with
        {
            Densities = densities.Length > 0,
            Residuals = fits[0].Distributions is [{ Edges: var edges }, ..]
                ? new HistogramOptions { Bins = edges.Count - 1, Range = (edges[0], edges[^1]) }
                : null,
        };
        return new Analysis(fits, densities, analysis) { Source = stored.Catalog };
    }

    private static StoredDensity Store(Density density) =>
        new(density.Y, Ends(density.ScaleRange), Ends(density.YRange), [.. density.Counts.Chunk(density.YBins)]);

    private static Density Restore(StoredDensity stored)
    {
        double[][] counts = Items(stored.Counts);
        Require(counts is [[_, ..], ..] && counts.All(row => row.Length == counts[0].Length), "a density is ragged");
        return new Density(
            stored.Y, Pair(stored.ScaleRange), Pair(stored.YRange), counts.Length, [.. counts.SelectMany(row => row)]);
    }
}
