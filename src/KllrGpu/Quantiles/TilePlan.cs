using KllrGpu.Execution;
using KllrGpu.Sums;

namespace KllrGpu.Quantiles;

/// <summary>Decides what becomes of each strip: it is left out, keeps its rows, or is cut into so many slices.</summary>
internal sealed class TilePlan
{
    /// <summary>The slices that would hold a whole window's weight, were all as heavy as the heaviest.</summary>
    private const int SlicesPerWindow = 128;

    /// <summary>The most of any window's weight that lies in each strip.</summary>
    private readonly double[] _shares;
    private readonly StripSample?[] _samples;
    private readonly int _mostLoose;

    public TilePlan(Strips strips, StripSample?[] samples, int sampleSize, Grid grid, Window window)
    {
        (Strips, _samples, _mostLoose, _shares) = (strips, samples, 2 * sampleSize, new double[strips.Count]);
        Array.ForEach(samples, sample => sample?.Settle());
        double[] weights = Array.ConvertAll(samples, sample => sample?.Weight ?? 0);
        foreach ((double scale, double width) in grid.Scales.Zip(grid.Widths))
        {
            double reach = Strips.Reach(window, width);
            int first = Math.Max(1, strips.Of(scale - reach)), last = Math.Min(strips.Count - 2, strips.Of(scale + reach));
            double[] weighed = [.. Enumerable.Range(first, Math.Max(0, last - first + 1)).Select(strip =>
            {
                (double low, double high) = strips.Bounds(strip);
                return weights[strip] * Weights.At(window, Math.Clamp(scale, low, high) - scale, width);
            })];
            double total = weighed.Sum();
            for (int i = 0; i < weighed.Length && total > 0; i++)
            {
                _shares[first + i] = Math.Max(_shares[first + i], weighed[i] / total);
            }
        }
    }

    public Strips Strips { get; }

    /// <summary>The rows of all the strips that keep theirs.</summary>
    public long LooseRows => Enumerable.Range(0, Strips.Count).Where(KeepsRows).Sum(strip => _samples[strip]!.Rows);

    /// <summary>Whether a strip has no more rows than it would have tiles. Sparse tails are then exact.</summary>
    public bool KeepsRows(int strip) => _shares[strip] > 0 && _samples[strip]!.Rows <= _mostLoose;

    /// <summary>The layout of each strip for a response, or null where it has no tiles.</summary>
    public StripLayout?[] Layouts(int response, BinEdges edges, Workers workers)
    {
        var layouts = new StripLayout?[Strips.Count];
        workers.Run(layouts.Length, (strip, _) => layouts[strip] = _shares[strip] == 0 || KeepsRows(strip)
            ? null
            : new StripLayout(
                _samples[strip]!, StripSample.FirstResponse + response, Strips.Bounds(strip),
                1 + (int)(SlicesPerWindow * _shares[strip]), edges));
        return layouts;
    }
}
