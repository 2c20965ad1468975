using System.Text.Json;
using System.Text.Json.Nodes;
using KllrGpu.Catalogs;

namespace KllrGpu.Cli.Output;

/// <summary>A result with its settings and what ran. JSON has no NaN, so an undefined number is null.</summary>
internal static class ResultJson
{
    private const int FormatVersion = 1;

    public static void Write(FitResult result, IReadOnlyList<string> files, CatalogOptions reading, Stream stream)
    {
        var document = new JsonObject
        {
            ["format"] = "kllr-fit",
            ["version"] = FormatVersion,
            ["catalog"] = new JsonObject
            {
                ["files"] = Texts(files),
                ["table"] = reading.Table,
                ["where"] = reading.Where,
                ["missing"] = Numbers(reading.Missing),
            },
            ["settings"] = Settings(result.Options),
            ["run"] = Run(result.Run),
            ["warnings"] = Texts(result.Warnings),
            ["scale"] = Numbers(result.Scales),
            ["width"] = Numbers(result.Widths),
            ["curves"] = new JsonArray([.. result.Curves.Select(Curve)]),
        };
        using (var writer = new Utf8JsonWriter(stream, new JsonWriterOptions { Indented = true, NewLine = "\n" }))
        {
            document.WriteTo(writer);
        }

        stream.WriteByte((byte)'\n');
    }

    private static JsonObject Settings(FitOptions options) => new()
    {
        ["x"] = Texts(options.X),
        ["y"] = Texts(options.Y),
        ["y_err"] = Texts(options.YErrors),
        ["error_weighting"] = Words.Of(options.ErrorWeighting),
        ["weight"] = options.Weight,
        ["kernel"] = Words.Of(options.Kernel),
        ["width"] = options.Widths is null ? options.Width : null,
        ["widths"] = Numbers(options.Widths),
        ["bins"] = options.Grid is null ? Fitting.Grid.CountOf(options) : null,
        ["range"] = options.Range is (double low, double high) ? Numbers([low, high]) : null,
        ["grid"] = Numbers(options.Grid),
        ["moments"] = options.Moments,
        ["moment_order"] = options.MomentOrder,
        ["bootstrap"] = options.Bootstrap,
        ["seed"] = options.Seed,
        ["percentiles"] = Numbers([options.Percentiles.Lower, options.Percentiles.Upper]),
        ["resampling"] = Words.Of(options.Resampling),
        ["method"] = Words.Of(options.Method),
        ["backend"] = Words.Of(options.Backend),
    };

    private static JsonObject Run(FitRun run) => new()
    {
        ["kllr"] = typeof(Kllr).Assembly.GetName().Version!.ToString(3),
        ["rows_read"] = run.RowsRead,
        ["rows_used"] = run.RowsUsed,
        ["rows_dropped"] = run.RowsDropped,
        ["missing"] = new JsonObject(run.Missing.Select(column => KeyValuePair.Create(column.Key, (JsonNode?)column.Value))),
        ["method"] = Words.Of(run.Method),
        ["resampling"] = run.Resampling is { } resampling ? Words.Of(resampling) : null,
        ["backend"] = Words.Of(run.Backend),
        ["device"] = run.Device,
    };

    private static JsonObject Curve(Curve curve) => new()
    {
        ["quantity"] = curve.Name,
        ["y"] = curve.Y,
        ["other"] = curve.Other,
        ["value"] = Numbers(curve.Values),
        ["std_error"] = Numbers(curve.StandardErrors),
        ["lower"] = Numbers(curve.Lower),
        ["upper"] = Numbers(curve.Upper),
        ["status"] = Texts(curve.Statuses.Select(status => Words.Of(status))),
    };

    private static JsonArray? Texts(IEnumerable<string?>? texts) =>
        texts is null ? null : new([.. texts.Select(text => JsonValue.Create(text))]);

    private static JsonArray? Numbers(IEnumerable<double>? numbers) =>
        numbers is null ? null : new([.. numbers.Select(x => double.IsFinite(x) ? JsonValue.Create(x) : null)]);
}
