using System.Runtime.Intrinsics;
using KllrGpu.Execution;
using KllrGpu.Rows;

namespace KllrGpu.Quantiles;

/// <summary>The pass that counts and samples the rows of each strip. A strip without rows has no sample.</summary>
internal sealed class SamplePass : Pass<StripSample?[], StripSample?[]>
{
    private readonly Strips _strips;
    private readonly Model _model;
    private readonly int _size;
    private readonly ulong _seed;

    /// <summary>The rows must have keys of their own, made with the <paramref name="seed"/>.</summary>
    public SamplePass(Strips strips, Model model, int size, ulong seed)
    {
        (_strips, _model, _size, _seed) = (strips, model, size, Counts.Key(0, seed));
        Fingerprint = Arrays.Fingerprint(strips.Edges, size);
    }

    /// <summary>The rows to keep of each strip: a thousand, or enough to put ten beyond each quantile.</summary>
    public static int SizeFor(IEnumerable<double> probabilities) =>
        Math.Max(1024, (int)(10 / probabilities.Min(probability => Math.Min(probability, 1 - probability))));

    /// <summary>The most that one thread holds for one strip.</summary>
    public static long BytesPerStrip(Model model, int size) => 2L * sizeof(double) * size * Columns(model);

    public override StripSample?[] Start() => new StripSample?[_strips.Count];

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public override void Add(StripSample?[] state, RowBatch rows)
    {
        // The values of a fit must not change with its seed, so the lots do not.
        Span<ulong> draws = stackalloc ulong[rows.Count + Vector512<ulong>.Count];
        rows.Keys.AsSpan(0, rows.Count).CopyTo(draws);
        Counts.Unseed(_seed, MemoryMarshal.Cast<ulong, Vector512<ulong>>(draws));
        ReadOnlySpan<double> scales = rows[0], weights = _model.Weights > 0 ? rows[_model.WeightColumn] : [];
        Strips strips = _strips;
        for (int row = 0; row < scales.Length; row++)
        {
            int strip = strips.Of(scales[row]);
            StripSample sample = state[strip] ?? (state[strip] = NewSample());
            double weight = weights.IsEmpty ? 1 : weights[row], lot = (long)(draws[row] >> 1) * (1.0 / long.MaxValue);
            lot = weights.IsEmpty ? lot : lot / weight;
            sample.Rows++;
            if (lot < sample.Limit)
            {
                Keep(sample, rows, row, lot, weight);
            }
        }
    }

    public override StripSample?[] Finish(IReadOnlyList<StripSample?[]> states) => states.Aggregate(Merge);

    public override StripSample?[] Merge(StripSample?[] first, StripSample?[] second) => Absorb(first, Write(second));

    public override double[][] Write(StripSample?[] result) => Array.ConvertAll(result, own => own?.ToArray() ?? []);

    public override StripSample?[] Read(double[][] arrays) => Absorb(Start(), arrays);

    private static int Columns(Model model) => StripSample.FirstResponse + model.Responses;

    private StripSample NewSample() => new(_size, Columns(_model));

    private StripSample?[] Absorb(StripSample?[] samples, double[][] more)
    {
        foreach (int strip in Enumerable.Range(0, samples.Length).Where(strip => more[strip].Length > 0))
        {
            (samples[strip] ??= NewSample()).Merge(more[strip]);
        }

        return samples;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization | MethodImplOptions.NoInlining)]
    private void Keep(StripSample sample, RowBatch rows, int row, double lot, double weight)
    {
        Span<double> values = stackalloc double[Columns(_model)];
        values[StripSample.LotColumn] = lot;
        values[StripSample.WeightColumn] = weight;
        values[StripSample.ScaleColumn] = rows[0][row];
        for (int response = 0; response < _model.Responses; response++)
        {
            values[StripSample.FirstResponse + response] = rows[_model.ResponseColumn(response)][row];
        }

        sample.Add(values);
    }
}
