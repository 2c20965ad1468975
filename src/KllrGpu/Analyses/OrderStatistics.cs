using System.Runtime.CompilerServices;
using KllrGpu.Rows;
using KllrGpu.Sharing;
using MathNet.Numerics.Statistics;

namespace KllrGpu.Analyses;

/// <summary>Gives each row a finite value. Several threads call it at once.</summary>
internal delegate void Series(RowBatch rows, Span<double> values);

/// <summary>
/// Finds the values of given ranks exactly, in bounded memory. Each pass narrows the bracket that holds a rank
/// 4,096-fold, until its values are few enough to sort. That usually takes two passes.
/// </summary>
internal static class OrderStatistics
{
    private const int Buckets = 4096;
    private const int MostSorted = 1 << 20;

    /// <summary>The ranks count from 0, and are chosen once the number of rows is known.</summary>
    public static double[] Of(RowSource rows, Series series, Func<long, long[]> chooseRanks)
    {
        var head = new double[rows.Head.Count];
        series(rows.Head, head);
        (double low, double high) = head.Length > 0 ? (head.Min(), head.Max()) : (0, 0);
        var all = new Bracket(double.MinValue, double.MaxValue, 0, long.MaxValue);
        double[] first = Pass(rows, series, [all], _ => new Histogram(low, high))[0];

        long[] ranks = chooseRanks(rows.Tally.Used);
        Bracket[] brackets = [.. ranks.Select(rank => Histogram.Narrow(first, all, rank))];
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

        bool IsFew(Bracket bracket) => bracket.Count <= MostSorted / open.Length;

        Tally TallyOf(Bracket bracket) => IsFew(bracket) ? new Values() : new Histogram(bracket.Low, bracket.High);

        Bracket Narrowed(Bracket bracket, long rank) => Array.IndexOf(open, bracket) switch
        {
            < 0 => bracket,
            var at when IsFew(bracket) => Values.Narrow(results[at], bracket, rank),
            var at => Histogram.Narrow(results[at], bracket, rank),
        };
    }

    private static double[][] Pass(RowSource rows, Series series, Bracket[] open, Func<Bracket, Tally> create)
    {
        double[] lows = [.. open.Select(bracket => bracket.Low)];
        double[] highs = [double.NegativeInfinity, .. open.Select(bracket => bracket.High)];
        Tally[] kinds = [.. open.Select(create)];
        return rows.Gather(
            Arrays.Fingerprint(lows, highs),
            () => open.Select(create).ToArray(),
            (tallies, block) =>
            {
                Span<double> values = stackalloc double[block.Count];
                series(block, values);
                Sift(values, lows, highs, tallies);
            },
            tallies => [.. tallies.Select(tally => tally.Result)],
            (first, second) => [.. kinds.Select((kind, i) => kind.Merge(first[i], second[i]))]);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void Sift(ReadOnlySpan<double> values, double[] lows, double[] highs, Tally[] tallies)
    {
        if (lows is [double.MinValue] && highs[1] == double.MaxValue)
        {
            tallies[0].Add(values);
            return;
        }

        Span<int> after = stackalloc int[values.Length];
        Edges.UpTo(lows, values, after);
        for (int row = 0; row < values.Length; row++)
        {
            if (values[row] <= highs[after[row]])
            {
                tallies[after[row] - 1].Add(values.Slice(row, 1));
            }
        }
    }

    /// <summary>The values from one to another, and how many lie below and within them.</summary>
    private sealed record Bracket(double Low, double High, long Below, long Count)
    {
        public bool IsOpen => Low < High;
    }

    private abstract class Tally
    {
        public abstract double[] Result { get; }

        public abstract void Add(ReadOnlySpan<double> values);

        public abstract double[] Merge(double[] first, double[] second);
    }

    private sealed class Values : Tally
    {
        private readonly List<double> _values = [];

        public override double[] Result => [.. _values];

        public static Bracket Narrow(double[] values, Bracket bracket, long rank)
        {
            double value = ArrayStatistics.OrderStatisticInplace(values, (int)(rank - bracket.Below) + 1);
            return new Bracket(value, value, rank, 1);
        }

        public override void Add(ReadOnlySpan<double> values) => _values.AddRange(values);

        public override double[] Merge(double[] first, double[] second) => [.. first, .. second];
    }

    /// <summary>Each bucket's least and greatest value, and count. The outer ones take values out of range.</summary>
    private sealed class Histogram(double low, double high) : Tally
    {
        private static readonly double[] EmptyBucket = [double.PositiveInfinity, double.NegativeInfinity, 0];

        // Halving keeps the range from overflowing.
        private readonly double _scale = Math.Min(double.MaxValue, Buckets / (high / 2 - low / 2));
        private readonly double[] _buckets = [.. Enumerable.Range(0, Buckets).SelectMany(_ => EmptyBucket)];

        public override double[] Result => _buckets;

        /// <summary>The part of the bracket that holds a rank.</summary>
        public static Bracket Narrow(double[] buckets, Bracket bracket, long rank)
        {
            long below = bracket.Below;
            int at = 0;
            for (; below + buckets[at + 2] <= rank; at += 3)
            {
                below += (long)buckets[at + 2];
            }

            (double least, double most, long count) = (buckets[at], buckets[at + 1], (long)buckets[at + 2]);
            return rank == below ? new Bracket(least, least, rank, 1)
                : rank == below + count - 1 ? new Bracket(most, most, rank, 1)
                : new Bracket(least, most, below, count);
        }

        [MethodImpl(MethodImplOptions.AggressiveOptimization)]
        public override void Add(ReadOnlySpan<double> values)
        {
            Span<double> buckets = _buckets;
            (double halfLow, double top, double scale) = (low / 2, high, _scale);
            foreach (double value in values)
            {
                double place = value >= top ? Buckets : double.MaxNative((value / 2 - halfLow) * scale, 0);
                int bucket = double.ConvertToIntegerNative<int>(double.MinNative(place, Buckets - 1));
                Include(buckets.Slice(3 * bucket, 3), value, value, 1);
            }
        }

        public override double[] Merge(double[] first, double[] second)
        {
            for (int at = 0; at < first.Length; at += 3)
            {
                Include(first.AsSpan(at, 3), second[at], second[at + 1], second[at + 2]);
            }

            return first;
        }

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        private static void Include(Span<double> bucket, double least, double most, double count)
        {
            bucket[0] = double.MinNative(bucket[0], least);
            bucket[1] = double.MaxNative(bucket[1], most);
            bucket[2] += count;
        }
    }
}
