using System.Text.Json;
using KllrGpu.Catalogs;
using KllrGpu.Data;
using KllrGpu.Interop.Arrays;
using KllrGpu.Interop.Calls;

namespace KllrGpu.Interop.Operations;

/// <summary>The library's options, from the keyword arguments of <c>kllr_gpu.fit</c>.</summary>
internal static class Arguments
{
    /// <summary>Those that <see cref="Fit(Request, FitOptions)"/> and <see cref="Analysis"/> read.</summary>
    public static IReadOnlySet<string> Keywords => new HashSet<string>(
    [
        .. OptionTable.All.Select(option => OptionTable.KeywordOf(option.Property.Name)),
        "split", "split_bins", "split_edges", "split_mode", "split_files", "histogram", "histogram_range", "densities",
    ]);

    /// <summary>The keyword for a property of the library's options, or for a flag of the tool.</summary>
    public static string For(string option) =>
        option == nameof(AnalysisOptions.Residuals) ? "histogram" : OptionTable.KeywordOf(option.TrimStart('-'));

    public static Catalog Catalog(Request request)
    {
        (Request catalog, StoredCatalog source) = (request.Part("catalog"), Source(request));

        // A mask is a column that only these rows have, so a result does not record it as its condition.
        CatalogOptions options = CatalogOptions.Of(source with { Where = catalog.Text("mask") ?? source.Where });
        return catalog.Has("files")
            ? CatalogFile.Open(source.Files, options)
            : new ArrayCatalog(Array.ConvertAll(catalog.Parts("tables"), table => new ArrayTable(table)), options);
    }

    /// <summary>The files, of which arrays have none, and how they are read.</summary>
    public static StoredCatalog Source(Request request)
    {
        Request catalog = request.Part("catalog");
        return new StoredCatalog(
            (catalog.Texts("files") ?? [])!,
            catalog.Kind("table") == JsonValueKind.Number ? $"{catalog.Whole("table")}" : catalog.Text("table"),
            catalog.Text("where") is { } where && !string.IsNullOrWhiteSpace(where) ? where : null,
            []).WithMissing(catalog.NumbersAndWords("missing"));
    }

    public static FitOptions Fit(Request request) => Fit(request, OptionTable.Defaults with { Bootstrap = 0 });

    /// <summary>The options that are given, and otherwise the defaults that they leave standing.</summary>
    public static FitOptions Fit(Request request, FitOptions defaults)
    {
        if (request.Has("width") && (request.Has("widths") || request.Has("n_eff")))
        {
            throw new OptionException("width", "Give only one of width, widths and n_eff.");
        }

        bool hasOrder = request.Kind("moments") == JsonValueKind.Number, autoWidth = request.Says("width", "auto");
        double? width = !autoWidth && request.Numbers("width") is [var only] ? only : null;
        return OptionTable.Read(option => option.Property.Name switch
        {
            nameof(FitOptions.Width) => request.Switch("debias") ? null : width,
            nameof(FitOptions.MaxWidth) => request.Switch("debias") ? width : null,
            nameof(FitOptions.AutoWidth) => autoWidth,
            nameof(FitOptions.Moments) when hasOrder => true,
            nameof(FitOptions.MomentOrder) => hasOrder ? request.Count("moments") : null,
            nameof(FitOptions.ScatterFactor) when request.Says(option.Name, "ln10") => Math.Log(10),
            nameof(FitOptions.Memory) => Bytes(request, option.Name),
            _ => request.Value(option),
        } ?? (Stands(option) ? option.Property.GetValue(defaults) : null));

        bool Stands(OptionEntry option) => option.Property.Name switch
        {
            nameof(FitOptions.Grid) => !request.Has("bins") && !request.Has("range"),
            nameof(FitOptions.Bins) or nameof(FitOptions.Range) => !request.Has("grid"),
            nameof(FitOptions.Widths) => !request.Has("width") && !request.Switch("debias"),
            nameof(FitOptions.Degree) => !request.Switch("debias"),
            nameof(FitOptions.MomentOrder) => !request.Has("moments"),
            _ => true,
        };
    }

    public static AnalysisOptions Analysis(Request request) => new()
    {
        Split = Split(request),
        Sweep = !request.Says("width", "auto") && request.Numbers("width") is { Length: not 1 } sweep ? sweep : null,
        Residuals = Histogram(request),
        Densities = request.Switch("densities"),
    };

    private static Split? Split(Request request)
    {
        (int? bins, double[]? edges) = (request.Count("split_bins"), request.Numbers("split_edges"));
        SplitMode mode = request.Choice<SplitMode>("split_mode");
        bool isPlain = bins is null && edges is null && mode == default;
        if (request.Switch("split_files") || mode == SplitMode.Files)
        {
            return isPlain && !request.Has("split")
                ? KllrGpu.Split.ByFile()
                : throw new OptionException("split_files", "To split by files, give this and no other split.");
        }

        return request.Text("split") is { } column ? new Split(column) { Bins = bins, Edges = edges, Mode = mode }
            : isPlain ? null
            : throw new OptionException("split", "Name the column to split on.");
    }

    private static HistogramOptions? Histogram(Request request)
    {
        var defaults = new HistogramOptions();
        bool hasBins = request.Kind("histogram") == JsonValueKind.Number;
        return hasBins || request.Switch("histogram") || request.Has("histogram_range")
            ? new HistogramOptions
            {
                Bins = hasBins ? request.Count("histogram")!.Value : defaults.Bins,
                Range = request.Pair("histogram_range") ?? defaults.Range,
            }
            : null;
    }

    private static long? Bytes(Request request, string name) => request.Kind(name) == JsonValueKind.String
        ? Words.Bytes(request.Text(name)!) ?? throw request.Mistyped(name, "a size such as 500M or 8G")
        : request.Whole(name);
}
