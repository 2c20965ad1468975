using System.Runtime.Intrinsics;
using KllrGpu.Rows;

namespace KllrGpu.Quantiles;

/// <summary>Counts and samples the rows of each strip. One thread owns it.</summary>
/// <param name="strips">The strips.</param>
/// <param name="model">The columns of the rows.</param>
/// <param name="size">The rows to keep of each strip.</param>
/// <param name="seed">That of the rows' keys, which must differ from row to row.</param>
internal sealed class Sampler(Strips strips, Model model, int size, long seed)
{
    private const int BlocksBetweenLooks = 64;

    /// <summary>Scales among which no lot from a limit up is wanted. Most rows of a large catalog are such.</summary>
    private (double Low, double High, double Limit) _crowd = (0, 0, double.PositiveInfinity);
    private int _blocks;

    /// <summary>By strip. One without rows has none.</summary>
    public StripSample?[] Samples { get; } = new StripSample?[strips.Count];

    public static int Columns(Model model) => StripSample.FirstResponse + model.Responses;

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    [SkipLocalsInit]
    public void Add(RowBatch rows)
    {
        if (++_blocks % BlocksBetweenLooks == 0)
        {
            FindCrowd();
        }

        Span<double> lots = stackalloc double[rows.Count + Vector512<double>.Count];
        Span<int> picked = stackalloc int[rows.Count];
        DrawLots(rows, lots);
        picked = picked[..Pick(rows, lots, picked)];
        Span<double> scales = stackalloc double[picked.Length];
        Span<int> homes = stackalloc int[picked.Length];
        ReadOnlySpan<double> all = rows[0];
        for (int i = 0; i < picked.Length; i++)
        {
            scales[i] = all[picked[i]];
        }

        strips.Of(scales, homes);
        for (int i = 0; i < picked.Length; i++)
        {
            StripSample sample = Samples[homes[i]] ?? SampleOf(homes[i]);
            sample.Rows++;
            if (lots[picked[i]] < sample.Limit)
            {
                Keep(sample, rows, picked[i], lots[picked[i]]);
            }
        }
    }

    public StripSample SampleOf(int strip) => Samples[strip] ??= new StripSample(size, Columns(model));

    /// <summary>The values of a fit must not change with its seed, so the lots do not.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void DrawLots(RowBatch rows, Span<double> lots)
    {
        rows.Keys.AsSpan(0, rows.Count).CopyTo(MemoryMarshal.Cast<double, ulong>(lots));
        Span<Vector512<ulong>> draws = MemoryMarshal.Cast<double, Vector512<ulong>>(lots);
        Counts.Unseed(Counts.Key(0, (ulong)seed), draws);
        ReadOnlySpan<Vector512<double>> weights = model.Weights > 0 ? InVectors(rows, model.WeightColumn) : [];
        for (int i = 0, count = InVectors(rows, 0).Length; i < count; i++)
        {
            // Random bits under the exponent of 1 make a number from 1 to 2.
            Vector512<double> one = Vector512<double>.One, lot = ((draws[i] >> 12).AsDouble() | one) - one;
            draws[i] = (weights.IsEmpty ? lot : lot / weights[i]).AsUInt64();
        }
    }

    /// <summary>Lists the rows that may be wanted, and returns their number.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private int Pick(RowBatch rows, ReadOnlySpan<double> lots, Span<int> picked)
    {
        Vector512<double> low = Vector512.Create(_crowd.Low), high = Vector512.Create(_crowd.High);
        Vector512<double> limit = Vector512.Create(_crowd.Limit);
        ReadOnlySpan<Vector512<double>> scales = InVectors(rows, 0);
        ReadOnlySpan<Vector512<double>> drawn = MemoryMarshal.Cast<double, Vector512<double>>(lots);
        int count = 0;
        for (int first = 0; first < scales.Length; first += 8)
        {
            // A word for 64 rows spares most of the branches that could not be predicted.
            ulong wanted = 0;
            for (int i = first; i < scales.Length && i < first + 8; i++)
            {
                wanted |= (Vector512.LessThan(scales[i], low) | Vector512.GreaterThan(scales[i], high)
                    | Vector512.LessThanOrEqual(drawn[i], limit)).ExtractMostSignificantBits() << (8 * (i - first));
            }

            wanted &= ulong.MaxValue >> Math.Max(0, 8 * first + 64 - rows.Count);
            for (; wanted != 0; wanted &= wanted - 1)
            {
                picked[count++] = 8 * first + BitOperations.TrailingZeroCount(wanted);
            }
        }

        return count;
    }

    /// <summary>A column in vectors of eight. A batch has room for a whole one from its last row.</summary>
    private static ReadOnlySpan<Vector512<double>> InVectors(RowBatch rows, int column) =>
        MemoryMarshal.Cast<double, Vector512<double>>(rows.Values.Slice(column * rows.Stride, rows.Count + 7));

    /// <summary>The crowd is the strip with the least limit, and those beside it whose limits are near that.</summary>
    private void FindCrowd()
    {
        double[] limits =
            Array.ConvertAll(Samples, own => own is { AreFew: false } ? own.Limit : double.PositiveInfinity);
        (limits[0], limits[^1]) = (double.PositiveInfinity, double.PositiveInfinity);
        double least = limits.Min(), most = 64 * least;
        if (double.IsFinite(most))
        {
            int densest = Array.IndexOf(limits, least);
            int first = Array.FindLastIndex(limits, densest, limit => limit > most) + 1;
            int end = Array.FindIndex(limits, densest, limit => limit > most);
            _crowd = (strips.Bounds(first).Low, strips.Bounds(end - 1).High, limits[first..end].Max());
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization | MethodImplOptions.NoInlining)]
    private void Keep(StripSample sample, RowBatch rows, int row, double lot)
    {
        Span<double> values = stackalloc double[Columns(model)];
        values[StripSample.LotColumn] = lot;
        values[StripSample.WeightColumn] = model.Weights > 0 ? rows[model.WeightColumn][row] : 1;
        values[StripSample.ScaleColumn] = rows[0][row];
        for (int response = 0; response < model.Responses; response++)
        {
            values[StripSample.FirstResponse + response] = rows[model.ResponseColumn(response)][row];
        }

        sample.Add(values);
    }
}
