using System.Text.Json;
using System.Text.Json.Serialization;
using KllrGpu.Tests;

namespace KllrGpu.Benchmarks;

/// <summary>How often the bands of debiased and of plain fits hold known relations, on default grids.</summary>
/// <param name="rows">The rows of a catalog.</param>
/// <param name="folder">Where each catalog's outcome is kept, so that a long study can be stopped and extended.</param>
internal sealed class CoverageStudy(int rows, string? folder)
{
    private const string Manual = "docs/debiasing.md";

    /// <summary>The constants of the rule and of the bands were chosen on lower seeds.</summary>
    private const int FirstSeed = 1000;

    private static readonly FitOptions Plain =
        new() { X = ["x"], Y = ["y", "y2"], Bootstrap = 256, Backend = Backend.Cpu };

    private static readonly JsonSerializerOptions Json =
        new() { NumberHandling = JsonNumberHandling.AllowNamedFloatingPointLiterals };

    private readonly double[][] _room = [new double[rows], new double[rows], new double[rows]];

    /// <summary>Rewrites the manual's table, from so many catalogs of each main and each held-out relation.</summary>
    public void Run(int catalogs, int heldOut)
    {
        List<string> table =
        [
            "| Relation | Catalogs | 95% bands | 68% bands | Plain 95% bands | Plain error / debiased | Warned |",
            "|---|---|---|---|---|---|---|",
            .. KnownRelation.All.Select(relation => Row(relation, catalogs)),
            .. KnownRelation.HeldOut.Where(_ => heldOut > 0).Select(relation => Row(relation, heldOut)),
        ];
        Page.Replace($"{rows:0e0}", $"{string.Join('\n', table)}\n", Manual);
    }

    private static string Percent(double share, int least, int most) =>
        Math.Round(100 * share) is var percent && percent >= least && percent <= most ? $"{percent}" : $"**{percent}**";

    private string Row(KnownRelation relation, int catalogs)
    {
        Outcome[] outcomes = [.. Enumerable.Range(FirstSeed, catalogs).Select(seed => Kept(relation, seed))];
        Coverage[] debiased = Pooled(outcome => outcome.Debiased), plain = Pooled(outcome => outcome.Plain);
        string[] cells =
        [
            relation.Name,
            $"{catalogs}",
            string.Join(", ", debiased.Select(each => Percent(each.Of95(), 90, 98))),
            string.Join(", ", debiased.Select(each => Percent(each.Of68(), 60, 76))),
            string.Join(", ", plain.Select(each => Percent(each.Of95(), 0, 100))),
            string.Join(", ", plain.Zip(debiased, (one, other) => $"{one.Error() / other.Error():0.0}")),
            $"{outcomes.Count(outcome => outcome.Warned)}",
        ];
        string row = $"| {string.Join(" | ", cells)} |";
        Console.WriteLine($"{row} Most readings: {outcomes.Max(outcome => outcome.Readings)}");
        return row;

        Coverage[] Pooled(Func<Outcome, Coverage[]> of) =>
            [.. Coverage.Quantities.Select((_, i) => Coverage.Pooled(outcomes.Select(outcome => of(outcome)[i])))];
    }

    private Outcome Kept(KnownRelation relation, int seed)
    {
        if (folder is null)
        {
            return Measure(relation, seed);
        }

        string path = Path.Combine(Directory.CreateDirectory(folder).FullName, $"{relation.Name} {rows} {seed}.json");
        if (!File.Exists(path))
        {
            File.WriteAllText(path, JsonSerializer.Serialize(Measure(relation, seed), Json));
        }

        return JsonSerializer.Deserialize<Outcome>(File.ReadAllText(path), Json)!;
    }

    private Outcome Measure(KnownRelation relation, int seed)
    {
        Catalog catalog = KnownRelation.AsCatalog(relation.Draw(rows, seed, _room));
        FitResult debiased = Kllr.Fit(catalog, Plain with { Debias = true, Seed = seed });
        FitResult plain = Kllr.Fit(catalog, Plain with { Seed = seed });
        bool warned = plain.Warnings.Any(warning => warning.Contains("--debias", StringComparison.Ordinal));
        return new Outcome(Of(debiased), Of(plain), warned, debiased.Run.Readings);

        Coverage[] Of(FitResult fit) => [.. Coverage.Quantities.Select(each => Coverage.Of(fit, relation, each))];
    }

    /// <summary>What the two fits of a catalog gave for each quantity, and the debiased one's readings.</summary>
    private sealed record Outcome(Coverage[] Debiased, Coverage[] Plain, bool Warned, int Readings);
}
