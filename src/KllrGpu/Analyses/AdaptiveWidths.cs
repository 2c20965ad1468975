using KllrGpu.Backends.Cpu;
using KllrGpu.Kernels;
using KllrGpu.Rows;
using KllrGpu.Sharing;
using MathNet.Numerics.RootFinding;

namespace KllrGpu.Analyses;

/// <summary>The width at each grid point at which n_eff has a given value.</summary>
internal static class AdaptiveWidths
{
    /// <summary>Returns null if there are too few rows.</summary>
    public static double[]? For(RowSource rows, double[] scales, Kernel kernel, double target, Workers workers)
    {
        if (kernel == Kernel.TopHat)
        {
            return rows.Tally.Used > Math.Ceiling(target)
                ? [.. scales.Select(scale => TopHat(rows, scale, target))]
                : null;
        }

        Clump[] clumps = Clumps(rows, [.. scales.Distinct().Order()]);
        if (rows.Tally.Used <= target)
        {
            return null;
        }

        var widths = new double[scales.Length];
        workers.Run(scales.Length, (point, _) => widths[point] = Gaussian(clumps, scales[point], target));
        return widths;
    }

    private static Clump[] Clumps(RowSource rows, double[] sortedScales)
    {
        double[][] gathered = rows.Gather(
            Arrays.Fingerprint(sortedScales),
            () => new DistanceBins(sortedScales),
            (bins, block) => bins.Add(block[0]),
            bins => [Clump.Flatten(bins.Clumps())],
            Arrays.Concatenate);
        return Clump.Unflatten(gathered[0]);
    }

    /// <summary>The edge lies midway between the last row that is wanted and the first that is not.</summary>
    private static double TopHat(RowSource rows, double scale, double target)
    {
        long count = (long)Math.Round(target);
        double[] distances = OrderStatistics.Of(rows, Distances, _ => [count - 1, count]);
        double edge = Math.Max(distances[0] / 2 + distances[1] / 2, Math.BitIncrement(distances[0]));
        return Math.Max(2 * edge, 1e-100);

        void Distances(RowBatch block, Span<double> values)
        {
            ReadOnlySpan<double> scales = block[0];
            for (int row = 0; row < scales.Length; row++)
            {
                values[row] = double.MinNative(Math.Abs(scales[row] - scale), double.MaxValue / 4);
            }
        }
    }

    private static double Gaussian(Clump[] clumps, double scale, double target)
    {
        var distances = new double[clumps.Length];
        var rows = new double[clumps.Length];
        for (int i = 0; i < clumps.Length; i++)
        {
            distances[i] = clumps[i].DistanceFrom(scale);
            rows[i] = clumps[i].Rows;
        }

        Array.Sort(distances, rows);

        // Where ties at the point itself exceed the target there is no root, and the nearest other row is kept in view.
        double nearest = Math.Max(1e-100, distances.FirstOrDefault(distance => distance > 0, 1));
        double low = Math.Log(nearest / 12);
        double high = Math.Log(Math.Clamp(distances[^1], nearest, 1e290)) + 20;
        return Excess(low) < 0 && Brent.TryFindRoot(Excess, low, high, 1e-9, 500, out double root)
            ? Math.Exp(root)
            : nearest / 4;

        double Excess(double logWidth)
        {
            double width = Math.Exp(logWidth);
            double sum = 0;
            for (int i = 0; i < distances.Length && distances[i] < 12 * width; i++)
            {
                sum += rows[i] * Weights.At(Window.Gaussian, distances[i], width);
            }

            return sum / target - 1;
        }
    }
}
