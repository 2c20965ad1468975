using System.Globalization;
using System.Runtime.CompilerServices;
using KllrGpu.Data;
using KllrGpu.Rows;

namespace KllrGpu.Analyses;

/// <summary>One subset of a split.</summary>
/// <param name="Name">What results call it.</param>
/// <param name="Low">Its lower edge, or its one value.</param>
/// <param name="High">Its upper edge, or its one value.</param>
internal sealed record Subset(string Name, double Low, double High)
{
    /// <summary>One beyond the edges that were given is shown only if it has rows.</summary>
    public bool IsOuter => double.IsInfinity(Low) || double.IsInfinity(High);
}

/// <summary>Divides rows into subsets, by where a series falls among some cuts.</summary>
internal sealed class Partition(Series series, double[] cuts, Subset[] subsets)
{
    public const int MostSubsets = 256;

    public IReadOnlyList<Subset> Subsets => subsets;

    /// <summary>Finds the subsets, which takes a pass or two unless the edges are given.</summary>
    public static Partition Of(Split split, Series series, RowSource rows, List<string> warnings)
    {
        string name = split.Mode == SplitMode.Residuals ? $"residual({split.Column})" : split.Column;
        if (split.Edges is { } given)
        {
            double[] cuts = [.. given];
            cuts[^1] = cuts.Length > 1 ? Math.BitIncrement(cuts[^1]) : cuts[^1];
            return new Partition(
                series, cuts, Between(name, [double.NegativeInfinity, .. given, double.PositiveInfinity]));
        }

        if (split.Bins is not { } bins)
        {
            double[] values = Distinct(split, series, rows);
            Subset[] each =
                [.. values.Zip(Texts(values), (value, text) => new Subset($"{name} = {text}", value, value))];
            return new Partition(series, values[1..], each);
        }

        double[] edges = OrderStatistics.Of(
            rows, series, count =>
                [.. Enumerable.Range(0, bins + 1).Select(k => Math.Min(k * count / bins, count - 1))]);
        edges = [.. edges[..^1].Distinct(), edges[^1]];
        if (edges.Length <= bins)
        {
            warnings.Add(
                $"'{name}' has too many ties for {bins} subsets of equal counts, so there are {edges.Length - 1}.");
        }

        return new Partition(series, edges[1..^1], Between(name, edges));
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Label(RowBatch rows, Span<int> labels)
    {
        Span<double> values = rows.Count <= ColumnBlock.Capacity
            ? stackalloc double[rows.Count]
            : new double[rows.Count];
        series(rows, values);
        ReadOnlySpan<double> edges = cuts;
        for (int row = 0; row < values.Length; row++)
        {
            labels[row] = Edges.UpTo(edges, values[row]);
        }
    }

    private static double[] Distinct(Split split, Series series, RowSource rows) => rows.Gather(
        0, () => new List<double>(),
        (seen, block) =>
        {
            Span<double> values = stackalloc double[block.Count];
            series(block, values);
            Note(values, seen, split);
        },
        seen => [[.. seen]],
        (first, second) =>
        {
            List<double> seen = [.. first[0]];
            Note(second[0], seen, split);
            return [[.. seen]];
        })[0];

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void Note(ReadOnlySpan<double> values, List<double> seen, Split split)
    {
        foreach (double value in values)
        {
            int place = Edges.UpTo(System.Runtime.InteropServices.CollectionsMarshal.AsSpan(seen), value);
            if (place == 0 || seen[place - 1] != value)
            {
                seen.Insert(place, seen.Count < MostSubsets ? value + 0.0 : throw new OptionException(
                    nameof(Split),
                    $"'{split.Column}' has over {MostSubsets} distinct values. Give a number of bins, or their edges."));
            }
        }
    }

    private static Subset[] Between(string name, double[] edges)
    {
        string[] texts = Texts(edges);
        return [.. edges[1..].Select((high, i) => new Subset(
            double.IsInfinity(edges[i]) ? $"{name} < {texts[i + 1]}"
            : double.IsInfinity(high) ? $"{name} {(i == 1 ? ">=" : ">")} {texts[i]}"
            : $"{name} from {texts[i]} to {texts[i + 1]}",
            edges[i], high))];
    }

    /// <summary>With six digits, or as many more as tell the values apart.</summary>
    private static string[] Texts(double[] values) => Enumerable.Range(6, 12)
        .Select(digits => Array.ConvertAll(values, value => value.ToString($"G{digits}", CultureInfo.InvariantCulture)))
        .First(texts => texts.Distinct().Count() == values.Distinct().Count());
}
