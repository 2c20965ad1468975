using System.Text.Json.Serialization;
using KllrGpu.Data;

namespace KllrGpu.Storage;

// These records are the JSON format, in snake case. Released files must keep opening: add only optional members.

internal sealed record StoredHeader(string? Format = null, int Version = 0);

internal sealed record StoredAnalysis(
    string Format, int Version, string Kllr, StoredCatalog? Catalog, Dictionary<string, object?> Settings,
    StoredFit[] Fits, StoredDensity[] Densities);

internal sealed record StoredSplit(string Column, int? Bins, double[]? Edges, string Mode);

internal sealed record StoredFit(
    string? Subset, double[]? SubsetRange, StoredRun Run, string[] Warnings, double[] Scale, double[] Width,
    StoredCurve[] Curves, StoredResiduals[] Residuals, double[][] Lines, double[][]? UnclippedLines);

internal sealed record StoredRun(
    long RowsRead, long RowsUsed, long RowsDropped, long RowsClipped, Dictionary<string, long> Missing, string Method,
    string? Resampling, string Backend, string Device, int Readings = 0);

internal sealed record StoredCurve(
    string Quantity, string? Y, string? Other, double[] Value, double[] StdError, double[] Lower, double[] Upper,
    string[] Status);

internal sealed record StoredResiduals(
    string Y, long Count, double Mean, double Deviation, double Skewness, double Kurtosis, double[] Edges,
    double[] Density, double[] Lower, double[] Upper, double[] NormalQuantiles, double[] Quantiles);

internal sealed record StoredDensity(
    string Y, double[] ScaleRange, double[] YRange, double[][] Counts,
    [property: JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)] StoredRows[]? Rows = null);

internal sealed record StoredRows(string? Subset, double[] Scale, double[] Y);

[JsonSourceGenerationOptions(
    PropertyNamingPolicy = JsonKnownNamingPolicy.SnakeCaseLower, WriteIndented = true, NewLine = "\n",
    RespectNullableAnnotations = true, RespectRequiredConstructorParameters = true,
    Converters = [typeof(NumberConverter), typeof(NumbersConverter)])]
[JsonSerializable(typeof(StoredHeader))]
[JsonSerializable(typeof(StoredAnalysis))]
[JsonSerializable(typeof(StoredSummary))]
[JsonSerializable(typeof(StoredSplit))]
[JsonSerializable(typeof(JsonElement))]
[JsonSerializable(typeof(bool))]
internal sealed partial class StoredJson : JsonSerializerContext;
