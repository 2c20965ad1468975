using System.Runtime.CompilerServices;
using KllrGpu.Data;
using KllrGpu.Rows;

namespace KllrGpu.Analyses;

/// <summary>Gives each row a finite value. Several threads call it at once.</summary>
internal delegate void Series(RowBatch rows, Span<double> values);

/// <summary>
/// Finds the values of given ranks exactly, in bounded memory. Each pass narrows the stretch that holds a rank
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
        var all = new Stretch(double.MinValue, double.MaxValue, 0, long.MaxValue);
        Tally first = Pass(rows, series, [all], _ => new Histogram(low, high))[0];

        long[] ranks = chooseRanks(rows.Tally.Used);
        Stretch[] stretches = [.. ranks.Select(rank => first.Narrow(all, rank))];
        while (stretches.Where(stretch => stretch.Low < stretch.High).Distinct().OrderBy(s => s.Low).ToArray()
            is [_, ..] open)
        {
            Tally[] tallies = Pass(rows, series, open, stretch => stretch.Count <= MostSorted / open.Length
                ? new Values()
                : new Histogram(stretch.Low, stretch.High));
            stretches = [.. stretches.Select((stretch, i) =>
                Array.IndexOf(open, stretch) is >= 0 and var at ? tallies[at].Narrow(stretch, ranks[i]) : stretch)];
        }

        return [.. stretches.Select(stretch => stretch.Low)];
    }

    private static Tally[] Pass(RowSource rows, Series series, Stretch[] open, Func<Stretch, Tally> create)
    {
        double[] lows = [.. open.Select(stretch => stretch.Low)];
        double[] highs = [double.NegativeInfinity, .. open.Select(stretch => stretch.High)];
        List<Tally[]> shares = rows.Gather(() => open.Select(create).ToArray(), (tallies, block) =>
        {
            Span<double> values = stackalloc double[ColumnBlock.Capacity];
            series(block, values[..block.Count]);
            Sift(values[..block.Count], lows, highs, tallies);
        });
        foreach (Tally[] share in shares.Skip(1))
        {
            for (int i = 0; i < share.Length; i++)
            {
                shares[0][i].Merge(share[i]);
            }
        }

        return shares[0];
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void Sift(ReadOnlySpan<double> values, double[] lows, double[] highs, Tally[] tallies)
    {
        foreach (double value in values)
        {
            int after = Edges.UpTo(lows, value);
            if (value <= highs[after])
            {
                tallies[after - 1].Add(value);
            }
        }
    }

    /// <summary>The values from one to another, and how many lie below and within them.</summary>
    private sealed record Stretch(double Low, double High, long Below, long Count);

    private abstract class Tally
    {
        public abstract void Add(double value);

        public abstract void Merge(Tally other);

        /// <summary>The part of the stretch that holds a rank.</summary>
        public abstract Stretch Narrow(Stretch stretch, long rank);
    }

    private sealed class Values : Tally
    {
        private readonly List<double> _values = [];

        public override void Add(double value) => _values.Add(value);

        public override void Merge(Tally other) => _values.AddRange(((Values)other)._values);

        public override Stretch Narrow(Stretch stretch, long rank)
        {
            double value = MathNet.Numerics.Statistics.Statistics.OrderStatistic(_values, (int)(rank - stretch.Below) + 1);
            return new Stretch(value, value, rank, 1);
        }
    }

    /// <summary>Values beyond the range fall in the outer buckets. Halving keeps the range from overflowing.</summary>
    private sealed class Histogram(double low, double high) : Tally
    {
        private readonly double _scale = Math.Min(double.MaxValue, Buckets / (high / 2 - low / 2));
        private readonly (double Low, double High, long Count)[] _buckets =
            [.. Enumerable.Repeat((double.PositiveInfinity, double.NegativeInfinity, 0L), Buckets)];

        [MethodImpl(MethodImplOptions.AggressiveOptimization)]
        public override void Add(double value)
        {
            double place = value >= high ? Buckets : (value / 2 - low / 2) * _scale;
            ref var bucket = ref _buckets[(int)double.MinNative(double.MaxNative(place, 0), Buckets - 1)];
            bucket = (double.MinNative(bucket.Low, value), double.MaxNative(bucket.High, value), bucket.Count + 1);
        }

        public override void Merge(Tally other)
        {
            foreach (var (i, (least, most, count)) in ((Histogram)other)._buckets.Index())
            {
                _buckets[i] = (Math.Min(_buckets[i].Low, least), Math.Max(_buckets[i].High, most), _buckets[i].Count + count);
            }
        }

        public override Stretch Narrow(Stretch stretch, long rank)
        {
            long below = stretch.Below;
            int i = 0;
            for (; below + _buckets[i].Count <= rank; i++)
            {
                below += _buckets[i].Count;
            }

            (double least, double most, long count) = _buckets[i];
            return rank == below ? new Stretch(least, least, rank, 1)
                : rank == below + count - 1 ? new Stretch(most, most, rank, 1)
                : new Stretch(least, most, below, count);
        }
    }
}
