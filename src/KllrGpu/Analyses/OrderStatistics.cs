using System.Numerics;
using System.Runtime.CompilerServices;
using KllrGpu.Data;
using KllrGpu.Rows;
using KllrGpu.Sharing;

namespace KllrGpu.Analyses;

/// <summary>Gives each row a finite value. Several threads call it at once.</summary>
internal delegate void Series(RowBatch rows, Span<double> values);

/// <summary>
/// Finds the values of given ranks exactly, in bounded memory. Each pass narrows the bracket that holds a rank
/// 4,096-fold, until its values are few enough to sort. That usually takes one pass or two.
/// </summary>
internal static class OrderStatistics
{
    private const int MostSorted = 1 << 20;

    /// <summary>The ranks count from 0, and are chosen once the number of rows is known.</summary>
    public static double[] Of(RowSource rows, Series series, Func<long, long[]> chooseRanks)
    {
        var head = new double[rows.Head.Count];
        series(rows.Head, head);
        (double low, double high) = head.Length > 0 ? (head.Min(), head.Max()) : (0, 0);
        var all = new Bracket(double.MinValue, double.MaxValue, 0, long.MaxValue);
        var buckets = new Buckets(low, high);
        double[] counts = Pass(rows, series, [all], _ => new CountTally(buckets, chooseRanks))[0];

        long[] ranks = chooseRanks(rows.Tally.Used);
        var first = new CountTally(buckets, chooseRanks);
        Bracket[] brackets = [.. ranks.Select(rank => first.Narrow(counts, all, rank))];
        while (brackets.Any(bracket => bracket.IsOpen))
        {
            brackets = Narrow(rows, series, brackets, ranks);
        }

        return [.. brackets.Select(bracket => bracket.Low)];
    }

    /// <summary>Narrows the bracket of each rank, in one pass.</summary>
    private static Bracket[] Narrow(RowSource rows, Series series, Bracket[] brackets, long[] ranks)
    {
        Bracket[] open = [.. brackets.Where(bracket => bracket.IsOpen).Distinct().OrderBy(bracket => bracket.Low)];
        double[][] results = Pass(rows, series, open, TallyOf);
        return [.. brackets.Zip(ranks, Narrowed)];

        RankTally TallyOf(Bracket bracket) => bracket.Count <= MostSorted / open.Length
            ? new ValueTally()
            : new RangeTally(new Buckets(bracket.Low, bracket.High));

        Bracket Narrowed(Bracket bracket, long rank) =>
            bracket.IsOpen ? TallyOf(bracket).Narrow(results[Array.IndexOf(open, bracket)], bracket, rank) : bracket;
    }

    private static double[][] Pass(RowSource rows, Series series, Bracket[] open, Func<Bracket, RankTally> create)
    {
        double[] lows = [.. open.Select(bracket => bracket.Low)];
        double[] highs = [double.NegativeInfinity, .. open.Select(bracket => bracket.High)];
        RankTally[] kinds = [.. open.Select(create)];
        return rows.Gather(
            Arrays.Fingerprint(lows, highs),
            () => new Share([.. open.Select(create)], new double[ColumnBlock.Capacity]),
            (share, block) =>
            {
                Span<double> values = share.Values.AsSpan(0, block.Count);
                series(block, values);
                Sift(values, lows, highs, share.Tallies);
            },
            share => [.. share.Tallies.Select(tally => tally.Result)],
            (first, second) => [.. kinds.Select((kind, i) => kind.Merge(first[i], second[i]))]);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void Sift(ReadOnlySpan<double> values, double[] lows, double[] highs, RankTally[] tallies)
    {
        if (lows is [double.MinValue] && highs[1] == double.MaxValue)
        {
            tallies[0].Add(values);
            return;
        }

        // Few values lie in any bracket, so with few brackets most vectors are passed over whole.
        int width = lows.Length <= Edges.Few ? Vector<double>.Count : int.MaxValue;
        for (int row = 0; row < values.Length; row++)
        {
            while (row <= values.Length - width && !AnyWithin(new Vector<double>(values[row..]), lows, highs))
            {
                row += width;
            }

            if (row < values.Length && Edges.UpTo(lows, values[row]) is var after && values[row] <= highs[after])
            {
                tallies[after - 1].Add(values.Slice(row, 1));
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static bool AnyWithin(Vector<double> values, double[] lows, double[] highs)
    {
        Vector<long> within = default;
        for (int i = 0; i < lows.Length; i++)
        {
            within |= Vector.GreaterThanOrEqual(values, new(lows[i]))
                & Vector.LessThanOrEqual(values, new(highs[i + 1]));
        }

        return within != default;
    }

    /// <summary>One thread's tallies, and its room for a block's values.</summary>
    private sealed record Share(RankTally[] Tallies, double[] Values);
}
