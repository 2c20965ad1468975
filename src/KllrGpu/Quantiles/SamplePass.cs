using KllrGpu.Rows;

namespace KllrGpu.Quantiles;

/// <summary>The pass that counts and samples the rows of each strip.</summary>
internal sealed class SamplePass(Strips strips, Model model, int size, long seed) : Pass<Sampler, Sampler>
{
    /// <summary>The rows to keep of each strip: a thousand, or enough to put ten beyond each quantile.</summary>
    public static int SizeFor(IEnumerable<double> probabilities) =>
        Math.Max(1024, (int)(10 / probabilities.Min(probability => Math.Min(probability, 1 - probability))));

    /// <summary>Roughly what one thread holds, judging by some sorted scales and the narrowest width.</summary>
    public static long Bytes(Model model, int size, double[] scales, double width) =>
        2L * sizeof(double) * size * Sampler.Columns(model)
        * (long)Math.Clamp(12 * (scales[^1] - scales[0]) / width, 192, Strips.BlindStrips);

    public override Sampler Start() => new(strips, model, size, seed);

    public override void Add(Sampler state, RowBatch rows) => state.Add(rows);

    public override Sampler Finish(IReadOnlyList<Sampler> states) => states.Aggregate(Merge);

    public override Sampler Merge(Sampler first, Sampler second) => Absorb(first, Write(second));

    public override double[][] Write(Sampler result) => Array.ConvertAll(result.Samples, own => own?.ToArray() ?? []);

    public override Sampler Read(double[][] arrays) => Absorb(Start(), arrays);

    private static Sampler Absorb(Sampler sampler, double[][] samples)
    {
        foreach ((int strip, double[] sample) in samples.Index().Where(each => each.Item.Length > 0))
        {
            sampler.SampleOf(strip).Merge(sample);
        }

        return sampler;
    }
}
