using KllrGpu.Tests;

namespace KllrGpu.Benchmarks;

/// <summary>How exact quantiles are, and how often their bands hold the truth. Each run rewrites one row.</summary>
internal static class QuantileStudy
{
    private const string Manual = "docs/quantiles.md";

    /// <summary>Beyond this many rows, R would take hours.</summary>
    private const int MostForR = 1_000_000;

    /// <summary>The greatest distance from the exact lines, in standard errors, on relations that bend.</summary>
    public static void Accuracy(int rows)
    {
        double[]? grid = rows <= 20_000 ? null : rows < MostForR ? [11, 11.6, 12.2, 12.8, 13.4] : [11, 12.2, 13.4];
        DirectoryInfo folder = Directory.CreateTempSubdirectory("kllr-benchmark-");
        try
        {
            string judge = rows <= MostForR ? "`quantreg`" : "Scores";
            Write($"| {rows:0e0} | {judge} |", [$"{grid?.Length ?? 25}", .. Population.All.Select(Distance)]);
        }
        finally
        {
            folder.Delete(recursive: true);
        }

        string Distance(Population population, int seed)
        {
            double[][] columns = (population with { Bend = -0.08 }).Draw(rows, seed);
            FitResult fit = Kllr.Fit(Population.AsCatalog(columns), population.Options with { Grid = grid });
            if (rows > MostForR)
            {
                return Marked(QuantileChecks.Imbalances(fit, columns).Max(), "0.00", 0, 0.25);
            }

            var r = new Quantreg(folder.FullName);
            r.Add(fit, columns);
            IEnumerable<Quantreg.Pair> fitted = r.Run()[0].Pairs
                .Where(pair => fit.Mean().Statuses[pair.Point] is not (PointStatus.Empty or PointStatus.Singular));
            return Marked(fitted.Select(pair => pair.Distance).Aggregate(Math.Max), "0.00", 0, 0.25);
        }
    }

    /// <summary>The percentage of 68% bands that hold a straight quantile line's value, and then its slope.</summary>
    public static void Coverage(int rows, int catalogs)
    {
        Population[] straight = [.. Population.All.Except([Population.Censored]), Population.Clustered];
        double[]? grid = rows <= 20_000 ? null : [11.1, 11.7, 12.3];
        Write($"| {rows:0e0} | {catalogs} |", [$"{grid?.Length ?? 25}", .. straight.Select(Covered)]);

        string Covered(Population population, int place)
        {
            ILookup<Quantity, bool> bands = Enumerable.Range(1000 + place * catalogs, catalogs)
                .SelectMany(seed => QuantileChecks.Covered(Fit(population, seed), population))
                .ToLookup(band => band.Quantity, band => band.Holds);
            return string.Join(", ", ((Quantity[])[Quantity.Quantile, Quantity.QuantileSlope]).Select(
                quantity => Marked(bands[quantity].Average(holds => holds ? 100.0 : 0), "0", 60, 76)));
        }

        // The other curves are not judged, so they get the quicker resampling.
        FitResult Fit(Population population, int seed) => Kllr.Fit(
            Population.AsCatalog(population.Draw(rows, seed)),
            population.Options with { Grid = grid, Bootstrap = 256, Seed = seed, Resampling = Resampling.Grouped });
    }

    private static string Marked(double figure, string format, double least, double most) =>
        figure >= least && figure <= most ? figure.ToString(format, null) : $"**{figure.ToString(format, null)}**";

    /// <summary>Prints a row, and puts it in place of the manual's row that has the same start.</summary>
    private static void Write(string start, string[] cells)
    {
        string row = $"{start} {string.Join(" | ", cells)} |";
        Console.WriteLine(row);
        string[] lines = File.ReadAllLines(Manual);
        File.WriteAllLines(Manual, lines.Select(old => old.StartsWith(start, StringComparison.Ordinal) ? row : old));
    }
}
