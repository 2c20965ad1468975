using KllrGpu.Execution;
using KllrGpu.Sums;

namespace KllrGpu.Quantiles;

/// <summary>Decides whether each strip is left out, keeps its rows, or is cut into tiles.</summary>
internal sealed class TilePlan
{
    /// <summary>The slices that would hold a whole window's weight, were all as heavy as the heaviest.</summary>
    private const int SlicesPerWindow = 104;

    /// <summary>The most of any window's weight that lies in each strip.</summary>
    private readonly double[] _shares;
    private readonly StripSample?[] _samples;
    private readonly FitOptions _options;
    private readonly Workers _workers;

    public TilePlan(
        Strips strips, StripSample?[] samples, Grid grid, Window window, FitOptions options, Workers workers)
    {
        (Strips, _samples, _options, _shares) = (strips, samples, options, new double[strips.Count]);
        _workers = workers;
        workers.Run(samples.Length, (strip, _) => samples[strip]?.Settle());
        double[] weights = Array.ConvertAll(samples, sample => sample?.Weight ?? 0);
        foreach ((double scale, double width) in grid.Scales.Zip(grid.Widths))
        {
            double reach = Strips.Reach(window, width);
            int first = Math.Max(1, strips.Of(scale - reach));
            int last = Math.Min(strips.Count - 2, strips.Of(scale + reach));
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

    /// <summary>Whether a strip has so few rows that it keeps them. Sparse tails are then exact.</summary>
    public bool KeepsRows(int strip) => _shares[strip] > 0 && _samples[strip]!.AreFew;

    /// <summary>
    /// The share of a tiled strip's rows that are counted in their groups. Clusters need all. Otherwise the groups only
    /// tie the realizations of different points and curves together, for which a few thousand rows are enough.
    /// </summary>
    public double GroupedShare(int strip) => _options.Bootstrap == 0 ? 0
        : _options.Cluster is not null ? 1
        : Math.Min(1, 2 * _samples[strip]!.Count / _samples[strip]!.EstimatedRows);

    /// <summary>The layout of each strip for a response, or null where it has no tiles.</summary>
    public StripLayout?[] Layouts(int response, BinEdges edges)
    {
        var layouts = new StripLayout?[Strips.Count];
        _workers.Run(layouts.Length, (strip, _) => layouts[strip] = _shares[strip] == 0 || KeepsRows(strip)
            ? null
            : new StripLayout(
                _samples[(strip - 1)..(strip + 2)], StripSample.FirstResponse + response, Strips.Bounds(strip),
                SlicesOf(strip), edges));
        return layouts;
    }

    /// <summary>A wide slice has a small bias, which shows only against the small errors of very many rows.</summary>
    private double SlicesOf(int strip) =>
        Math.Max(SlicesPerWindow * _shares[strip], Math.Min(_samples[strip]!.EstimatedRows / 1e5, 7));
}
