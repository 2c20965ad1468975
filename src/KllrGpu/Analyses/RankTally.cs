using System.Numerics;
using System.Runtime.CompilerServices;
using KllrGpu.Data;
using KllrGpu.Rows;
using KllrGpu.Sharing;
using MathNet.Numerics.Statistics;

namespace KllrGpu.Analyses;

/// <summary>The values from one to another, and how many lie below and within them.</summary>
internal sealed record Bracket(double Low, double High, long Below, long Count)
{
    public bool IsOpen => Low < High;

    public static Bracket At(double value, long rank) => new(value, value, rank, 1);
}

/// <summary>What one pass keeps of the values in a bracket, to find a rank among them.</summary>
internal abstract class RankTally
{
    public abstract double[] Result { get; }

    /// <summary>Takes up to a block of values.</summary>
    public abstract void Add(ReadOnlySpan<double> values);

    public abstract double[] Merge(double[] first, double[] second);

    /// <summary>The part of the bracket that holds a rank, from the merged results.</summary>
    public abstract Bracket Narrow(double[] result, Bracket bracket, long rank);

    /// <summary>The bucket that holds a rank, and the values below it.</summary>
    protected static (int Bucket, long Below) Find(double[] counts, Bracket bracket, long rank)
    {
        (int bucket, long below) = (0, bracket.Below);
        for (; below + counts[bucket] <= rank; bucket++)
        {
            below += (long)counts[bucket];
        }

        return (bucket, below);
    }
}

/// <summary>The values themselves.</summary>
internal sealed class ValueTally : RankTally
{
    private readonly List<double> _values = [];

    public override double[] Result => [.. _values];

    public override void Add(ReadOnlySpan<double> values) => _values.AddRange(values);

    public override double[] Merge(double[] first, double[] second) => [.. first, .. second];

    public override Bracket Narrow(double[] result, Bracket bracket, long rank) =>
        Bracket.At(ArrayStatistics.OrderStatisticInplace(result, (int)(rank - bracket.Below) + 1), rank);
}

/// <summary>The count of each bucket, and then the least and the greatest value. It is the quickest.</summary>
internal sealed class CountTally(Buckets buckets) : RankTally
{
    private const int Least = Buckets.Count;
    private const int Most = Least + 1;

    private readonly double[] _result =
        [.. new double[Buckets.Count], double.PositiveInfinity, double.NegativeInfinity];
    private readonly long[] _places = new long[ColumnBlock.Capacity];

    public override double[] Result => _result;

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public override void Add(ReadOnlySpan<double> values)
    {
        (double[] result, Buckets own) = (_result, buckets);
        ColumnScan scan = ColumnScan.Of(values);
        (result[Least], result[Most]) = (Math.Min(result[Least], scan.Low), Math.Max(result[Most], scan.High));

        Span<long> places = _places.AsSpan(0, values.Length);
        int row = 0;
        for (; row <= values.Length - Vector<double>.Count; row += Vector<double>.Count)
        {
            own.Of(Vector.LoadUnsafe(in values[row])).StoreUnsafe(ref places[row]);
        }

        for (; row < values.Length; row++)
        {
            places[row] = own.Of(values[row]);
        }

        foreach (long place in places)
        {
            result[place]++;
        }
    }

    public override double[] Merge(double[] first, double[] second)
    {
        (double least, double most) = (Math.Min(first[Least], second[Least]), Math.Max(first[Most], second[Most]));
        Arrays.AddInto(first, second);
        (first[Least], first[Most]) = (least, most);
        return first;
    }

    public override Bracket Narrow(double[] result, Bracket bracket, long rank)
    {
        (double least, double most) = (result[Least], result[Most]);
        (int bucket, long below) = Find(result, bracket, rank);
        return rank == bracket.Below ? Bracket.At(least, rank)
            : rank == bracket.Below + result[..Buckets.Count].Sum() - 1 ? Bracket.At(most, rank)
            : new Bracket(
                Bisection.Last(most, least, value => buckets.Of(value) >= bucket),
                Bisection.Last(least, most, value => buckets.Of(value) <= bucket), below, (long)result[bucket]);
    }
}

/// <summary>The count of each bucket, and then its least and its greatest value. These settle ties at once.</summary>
internal sealed class RangeTally(Buckets buckets) : RankTally
{
    private const int Least = Buckets.Count;
    private const int Most = 2 * Buckets.Count;

    private readonly double[] _result =
    [
        .. new double[Buckets.Count], .. Enumerable.Repeat(double.PositiveInfinity, Buckets.Count),
        .. Enumerable.Repeat(double.NegativeInfinity, Buckets.Count),
    ];

    public override double[] Result => _result;

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public override void Add(ReadOnlySpan<double> values)
    {
        foreach (double value in values)
        {
            Include(_result, buckets.Of(value), 1, value, value);
        }
    }

    public override double[] Merge(double[] first, double[] second)
    {
        for (int bucket = 0; bucket < Buckets.Count; bucket++)
        {
            Include(first, bucket, second[bucket], second[Least + bucket], second[Most + bucket]);
        }

        return first;
    }

    public override Bracket Narrow(double[] result, Bracket bracket, long rank)
    {
        (int bucket, long below) = Find(result, bracket, rank);
        (double least, double most, long count) = (result[Least + bucket], result[Most + bucket], (long)result[bucket]);
        return rank == below ? Bracket.At(least, rank)
            : rank == below + count - 1 ? Bracket.At(most, rank)
            : new Bracket(least, most, below, count);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void Include(double[] result, int bucket, double count, double least, double most)
    {
        result[bucket] += count;
        result[Least + bucket] = double.MinNative(result[Least + bucket], least);
        result[Most + bucket] = double.MaxNative(result[Most + bucket], most);
    }
}
