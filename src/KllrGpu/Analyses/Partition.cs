using System.Globalization;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using KllrGpu.Data;
using KllrGpu.Rows;

namespace KllrGpu.Analyses;

/// <summary>Divides rows into subsets, by where a series falls among some cuts.</summary>
internal sealed class Partition(Series series, double[] cuts, Subset[] subsets)
{
    public const int MostSubsets = 256;

    public IReadOnlyList<Subset> Subsets => subsets;

    /// <summary>Finds the subsets, which takes a pass or two unless the edges are given.</summary>
    public static Partition Of(Split split, Series series, RowSource rows, List<string> warnings)
    {
        string name = split.Mode == SplitMode.Residuals ? $"residual({split.Column})" : split.Column;
        return split switch
        {
            { Edges: { } edges } => AtEdges(name, series, edges),
            { Bins: { } bins } => OfEqualCounts(name, series, rows, bins, warnings),
            _ => ByValue(name, series, Distinct(split, series, rows)),
        };
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Label(RowBatch rows, Span<int> labels)
    {
        Span<double> values = rows.Count <= ColumnBlock.Capacity
            ? stackalloc double[rows.Count]
            : new double[rows.Count];
        series(rows, values);
        Edges.UpTo(cuts, values, labels);
    }

    private static Partition AtEdges(string name, Series series, IReadOnlyList<double> edges)
    {
        // The last bin includes its upper edge.
        double[] cuts = [.. edges];
        cuts[^1] = cuts.Length > 1 ? Math.BitIncrement(cuts[^1]) : cuts[^1];
        return new Partition(series, cuts, Between(name, [double.NegativeInfinity, .. edges, double.PositiveInfinity]));
    }

    private static Partition OfEqualCounts(string name, Series series, RowSource rows, int bins, List<string> warnings)
    {
        double[] quantiles = OrderStatistics.Of(rows, series, Ranks);
        double[] edges = [.. quantiles[..^1].Distinct(), quantiles[^1]];
        if (edges.Length <= bins)
        {
            warnings.Add(
                $"'{name}' has too many ties for {bins} subsets of equal counts, so there are {edges.Length - 1}.");
        }

        return new Partition(series, edges[1..^1], Between(name, edges));

        long[] Ranks(long count) =>
            [.. Enumerable.Range(0, bins + 1).Select(k => Math.Min(k * count / bins, count - 1))];
    }

    private static Partition ByValue(string name, Series series, double[] values)
    {
        Subset[] each = [.. values.Zip(Texts(values), (value, text) => new Subset($"{name} = {text}", value, value))];
        return new Partition(series, values[1..], each);
    }

    private static double[] Distinct(Split split, Series series, RowSource rows)
    {
        return rows.Gather(0, () => new List<double>(), Add, seen => [[.. seen]], Union)[0];

        void Add(List<double> seen, RowBatch block)
        {
            Span<double> values = stackalloc double[block.Count];
            series(block, values);
            Note(values, seen, split);
        }

        double[][] Union(double[][] first, double[][] second)
        {
            List<double> seen = [.. first[0]];
            Note(second[0], seen, split);
            return [[.. seen]];
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void Note(ReadOnlySpan<double> values, List<double> seen, Split split)
    {
        foreach (double value in values)
        {
            int place = Edges.UpTo(CollectionsMarshal.AsSpan(seen), value);
            if (place == 0 || seen[place - 1] != value)
            {
                // Adding 0 turns −0 into 0.
                seen.Insert(place, seen.Count < MostSubsets ? value + 0.0 : throw TooManyValues(split));
            }
        }
    }

    private static OptionException TooManyValues(Split split) => new(
        nameof(Split),
        $"'{split.Column}' has over {MostSubsets} distinct values. Give a number of bins, or their edges.");

    private static Subset[] Between(string name, double[] edges)
    {
        string[] texts = Texts(edges);
        return [.. Enumerable.Range(0, edges.Length - 1).Select(i => new Subset(Title(i), edges[i], edges[i + 1]))];

        string Title(int i) =>
            double.IsInfinity(edges[i]) ? $"{name} < {texts[i + 1]}"
            : double.IsInfinity(edges[i + 1]) ? $"{name} {(i == 1 ? ">=" : ">")} {texts[i]}"
            : $"{name} from {texts[i]} to {texts[i + 1]}";
    }

    /// <summary>With six digits, or as many more as tell the values apart.</summary>
    private static string[] Texts(double[] values) => Enumerable.Range(6, 12)
        .Select(digits => Array.ConvertAll(values, value => value.ToString($"G{digits}", CultureInfo.InvariantCulture)))
        .First(texts => texts.Distinct().Count() == values.Distinct().Count());
}
