using KllrGpu.Rows;
using static System.FormattableString;

namespace KllrGpu.Fitting;

/// <summary>The warnings about a fit's rows and options, which hold for all of its points.</summary>
internal static class RowAdvice
{
    public static IEnumerable<string> Warnings(FitOptions options, RowColumns columns, RowTally tally)
    {
        if (tally.Dropped > 0)
        {
            yield return Dropped(columns, tally) + Selection(options, columns, tally) + Floor(options, columns, tally);
        }

        if (options is { Bootstrap: > 0, Percentiles: (var lower, <= 1 and var upper) })
        {
            yield return Invariant($"Percentiles run from 0 to 100, so {lower} and {upper} put the whole band below ")
                + Invariant($"the value. You probably mean {100 * lower:G10} and {100 * upper:G10}.");
        }

        if (options.NoiseCorrected)
        {
            yield return "Correlations corrected for noise are biased, and can pass 1 or be undefined. The method's "
                + "authors discourage them for noisy data: consider a model that is made for it.";
        }
    }

    public static string Dropped(RowColumns columns, RowTally tally)
    {
        IEnumerable<string> counts = tally.Missing.Index()
            .Where(column => column.Item > 0)
            .Select(column => Invariant($"{column.Item:N0} in '{columns.Names[column.Index]}'"));
        return Invariant($"{tally.Dropped:N0} {(tally.Dropped == 1 ? "row was" : "rows were")} dropped for all ")
            + $"responses, because of a NaN, infinite or missing value: {string.Join(", ", counts.Distinct())}.";
    }

    /// <summary>Rows that one response lacks are seldom a fair sample of the others.</summary>
    private static string Selection(FitOptions options, RowColumns columns, RowTally tally)
    {
        bool inResponse = Enumerable.Range(columns.Model.ResponseColumn(0), options.Y.Count + columns.Model.Errors)
            .Any(column => tally.Missing[column] > 0);
        return inResponse && options.Y.Count > 1
            ? " That can shift the responses that have values there. Fit each by itself to keep its rows."
            : "";
    }

    /// <summary>A response of 0, such as a quenched galaxy's, is a measurement, unlike a missing one.</summary>
    private static string Floor(FitOptions options, RowColumns columns, RowTally tally) => string.Concat(
        from response in options.Y.Index().DistinctBy(response => response.Item)
        let zeros = tally.LogsOfZero[columns.Model.ResponseColumn(response.Index)]
        where zeros > 0 && Logarithm.IsIn(response.Item)
        let floored = Logarithm.Of(response.Item) is { } call
            ? $"{call.Function}(max({call.Inside}, FLOOR))"
            : $"max({response.Item}, FLOOR)"
        select $" '{response.Item}' is the logarithm of 0 in {Words.Count(zeros, "row")}, and without them its curves "
            + $"lie too high. To keep them, fit '{floored}' with a small FLOOR, and read its quantiles, since its mean "
            + "depends on the floor.");
}
