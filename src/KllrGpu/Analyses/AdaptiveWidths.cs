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
        double[] places = Array.ConvertAll(clumps, clump => clump.Point + clump.Offset);
        workers.Run(scales.Length, (point, _) => widths[point] = Gaussian(clumps, places, scales[point], target));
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
        return [.. Clump.Unflatten(gathered[0]).OrderBy(clump => clump.Point + clump.Offset)];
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

    /// <summary>The width doubles until it is too wide, so only the clumps near the point are ever weighed.</summary>
    private static double Gaussian(Clump[] clumps, double[] places, double scale, double target)
    {
        const double Reach = 12;
        int below = Edges.UpTo(places, Math.BitDecrement(scale)) - 1, above = Edges.UpTo(places, scale);
        double nearest = Math.Min(
            below >= 0 ? scale - places[below] : double.MaxValue,
            above < places.Length ? places[above] - scale : double.MaxValue);
        nearest = nearest == double.MaxValue ? 1 : Math.Max(nearest, 1e-100);

        // Where ties at the point itself exceed the target there is no root, and the nearest other row is kept in view.
        double width = nearest / Reach;
        if (Excess(width) >= 0)
        {
            return nearest / 4;
        }

        while (width < 1e300 && Excess(2 * width) < 0)
        {
            width *= 2;
        }

        return Brent.TryFindRoot(factor => Excess(factor * width), 1, 2, 1e-9, 100, out double root)
            ? root * width
            : width;

        double Excess(double trial)
        {
            double sum = 0;
            int first = Edges.UpTo(places, Math.BitDecrement(scale - Reach * trial));
            foreach (Clump clump in clumps.AsSpan(first..Edges.UpTo(places, scale + Reach * trial)))
            {
                sum += clump.Rows * Weights.At(Window.Gaussian, clump.DistanceFrom(scale), trial);
            }

            return sum / target - 1;
        }
    }
}
