using System.Text.Json.Serialization;
using KllrGpu.Cells;
using KllrGpu.Data;
using KllrGpu.Execution;
using KllrGpu.Rows;
using KllrGpu.Summaries;
using KllrGpu.Sums;

namespace KllrGpu.Storage;

/// <summary>The JSON header of a summary's file.</summary>
/// <param name="Settings">The options that it was made for.</param>
/// <param name="Shards">The shards that it holds, if it was made from files.</param>
/// <param name="Part">The part that added rows join.</param>
/// <param name="Parts">The rows of each part, if it was made from added rows.</param>
/// <param name="CellWidth">The width of its cells.</param>
/// <param name="Groups">The groups of a cell.</param>
/// <param name="Sums">The power of each of the <see cref="Variables"/> in each sum of a cell, joined by spaces.</param>
/// <param name="Warnings">What reading the rows raised, if anything.</param>
/// <param name="Ranges">The least and the greatest value of each column, which tell a fraction.</param>
/// <param name="Prints">The hashes of any rows that were numbered by their content.</param>
internal sealed record StoredSummary(
    Dictionary<string, object?> Settings, ShardSet? Shards, int Part, Dictionary<int, long> Parts, double CellWidth,
    int Groups, string[] Sums,
    [property: JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)] LoggedWarning[]? Warnings = null,
    [property: JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)] double[][]? Ranges = null,
    [property: JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)] long[]? Prints = null);

/// <summary>The file of a summary. Its arrays are the tally, and then any <see cref="CellArrays"/>.</summary>
internal static class SummaryFile
{
    public static SealedFile Format { get; } = new("KLLRSUMS", "summary", version: 1);

    public static void Write(
        Stream stream, FitOptions options, CellScheme scheme, Provenance provenance, RowTally tally, CellSummary? cells)
    {
        var header = new StoredSummary(
            SettingsJson.Portable(options, new()), provenance.Shards, provenance.Part, provenance.Parts,
            scheme.Binning.Width, scheme.Groups, Powers(scheme.Layout),
            tally.Warnings.Count > 0 ? [.. tally.Warnings] : null,
            tally.Lows.All(double.IsFinite) ? [.. tally.Lows.Zip(tally.Highs, double[] (a, b) => [a, b])] : null,
            provenance.Prints.IsEmpty ? null : [.. provenance.Prints.Order()]);
        double[][] arrays = [tally.ToArray(), .. cells is null ? [] : CellArrays.Of(cells)];
        Format.Write(stream, JsonSerializer.Serialize(header, StoredJson.Default.StoredSummary), arrays);
    }

    public static T Read<T>(Stream stream, Func<StoredSummary, FitOptions, double[][], T> restore) =>
        Format.Read(stream, (text, arrays) =>
        {
            StoredSummary header = JsonSerializer.Deserialize(text, StoredJson.Default.StoredSummary)
                ?? throw new JsonException("it has no header");
            return restore(header, SettingsJson.Restore(header.Settings).Fit, arrays);
        });

    /// <summary>Returns a file's cells, if it has any, and adds its rows to a tally.</summary>
    public static CellSummary? Restore(StoredSummary header, double[][] arrays, CellScheme scheme, RowTally tally)
    {
        // Sums in another order would be read as wrong numbers, so the file must state the one in use.
        bool sameCells = header.CellWidth == scheme.Binning.Width && header.Groups == scheme.Groups
            && header.Sums.SequenceEqual(Powers(scheme.Layout));
        bool hasTally = arrays.Length > 0 && arrays[0].Length == tally.ToArray().Length;
        StoredValues.Require(
            sameCells && hasTally && (arrays.Length > 1 || RowTally.Of(arrays[0]).Used == 0),
            "sums", "does not match 'settings'");

        tally.Add(RowTally.Of(arrays[0]));
        tally.Warnings = header.Warnings ?? [];
        foreach ((int column, double[] ends) in (header.Ranges ?? []).Index())
        {
            StoredValues.Require(column < tally.Lows.Length && ends is [_, _], "ranges", "does not match 'settings'");
            tally.Cover(column, ends[0], ends[1]);
        }

        return arrays.Length > 1 ? CellArrays.Restore(arrays[1..], scheme) : null;
    }

    private static string[] Powers(CellLayout layout)
    {
        IEnumerable<int> variables = Enumerable.Range(0, new Variables(layout.Model).Count);
        return [.. Enumerable.Range(0, layout.Sums.Count).Select(PowersOf)];

        string PowersOf(int sum) => string.Join(' ', variables.Select(variable => layout.Sums[sum][variable]));
    }
}
