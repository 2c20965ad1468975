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
            typeof(Analysis).Assembly.GetName().Version!.ToString(3),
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
            using JsonDocument document = StoredShape.Parse(stream);
            RequireReadable(StoredShape.Read(document.RootElement, StoredJson.Default.StoredHeader));
            return Restore(StoredShape.Read(document.RootElement, StoredJson.Default.StoredAnalysis));
        }
        catch (JsonException error)
        {
            throw new CatalogException($"This is not a whole result of kllr: {error.Message.TrimEnd('.')}.", error);
        }
    }

    private static void RequireReadable(StoredHeader header)
    {
        Require(header.Format == Format, "format", $"is not '{Format}'");
        if (header.Version > Version)
        {
            throw new CatalogException(
                $"This result has format version {header.Version}, and this release reads up to {Version}. "
                + "Upgrade it.");
        }
    }

    private static Analysis Restore(StoredAnalysis stored)
    {
        Require(stored.Fits.Length > 0, "fits", "is empty");
        (FitOptions options, AnalysisOptions analysis) = SettingsJson.Restore(stored.Settings);
        FitResult[] fits = Each("fits", stored.Fits, (fit, _) => FitJson.Restore(fit, options));
        Density[] densities = Each("densities", stored.Densities, (density, _) => Restore(density, options));
        analysis = analysis with
        {
            Densities = densities.Length > 0,
            Residuals = fits[0].Distributions is [{ Edges: var edges }, ..]
                ? new HistogramOptions { Bins = edges.Count - 1, Range = (edges[0], edges[^1]) }
                : null,
        };
        return new Analysis(fits, densities, analysis) { Source = stored.Catalog };
    }

    private static StoredDensity Store(Density density) => new(
        density.Y, Ends(density.ScaleRange), Ends(density.YRange), [.. density.Counts.Chunk(density.YBins)],
        density.Rows?.Select(rows => new StoredRows(rows.Subset, rows.Scale, rows.Y)).ToArray());

    private static Density Restore(StoredDensity stored, FitOptions options)
    {
        Require(options.Y.Contains(stored.Y), "y", $"is '{stored.Y}', which is not among 'settings.y'");
        Require(stored.Counts is [[_, ..], ..], "counts", "must hold lists of numbers");
        double[][] counts = Each(
            "counts", stored.Counts, (row, _) => Finite("", Sized("", row, stored.Counts[0].Length, "as 'counts[0]'")));
        return new Density(
            stored.Y, Pair("scale_range", stored.ScaleRange), Pair("y_range", stored.YRange), counts.Length,
            [.. counts.SelectMany(row => row)])
        {
            Rows = stored.Rows is null ? null : Each("rows", stored.Rows, (rows, _) => Restore(rows)),
        };
    }

    private static DensityRows Restore(StoredRows rows) => new(
        rows.Subset, Finite("scale", rows.Scale), Finite("y", Sized("y", rows.Y, rows.Scale.Length, "as 'scale'")));
}
