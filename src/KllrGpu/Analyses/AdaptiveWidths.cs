using System.Runtime.CompilerServices;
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

        double[] sorted = [.. scales.Distinct().Order()];
        double[] clumps = rows.Gather(
            Arrays.Fingerprint(sorted), () => new DistanceBins(sorted), (bins, block) => bins.Add(block[0]),
            bins => [[.. bins.Clumps().SelectMany(clump => clump)]], Arrays.Concatenate)[0];
        if (rows.Tally.Used <= target)
        {
            return null;
        }

        var widths = new double[scales.Length];
        workers.Run(scales.Length, (point, _) => widths[point] = Gaussian(clumps, scales[point], target));
        return widths;
    }

    /// <summary>The edge lies midway between the last row that is wanted and the first that is not.</summary>
    private static double TopHat(RowSource rows, double scale, double target)
    {
        long count = (long)Math.Round(target);
        double[] distances = OrderStatistics.Of(
            rows,
            (block, values) =>
            {
                ReadOnlySpan<double> scales = block[0];
                for (int row = 0; row < scales.Length; row++)
                {
                    values[row] = double.MinNative(Math.Abs(scales[row] - scale), double.MaxValue / 4);
                }
            },
            _ => [count - 1, count]);
        double edge = Math.Max(distances[0] / 2 + distances[1] / 2, Math.BitIncrement(distances[0]));
        return Math.Max(2 * edge, 1e-100);
    }

    private static double Gaussian(double[] clumps, double scale, double target)
    {
        double[] distances = new double[clumps.Length / 3], rows = new double[distances.Length];
        for (int i = 0; i < rows.Length; i++)
        {
            (distances[i], rows[i]) = (Math.Abs(clumps[3 * i] - scale + clumps[3 * i + 1]), clumps[3 * i + 2]);
        }

        Array.Sort(distances, rows);

        // Where ties at the point itself exceed the target there is no root, and the nearest other row is kept in view.
        double nearest = Math.Max(1e-100, distances.FirstOrDefault(distance => distance > 0, 1));
        double low = Math.Log(nearest / 12), high = Math.Log(Math.Clamp(distances[^1], nearest, 1e290)) + 20;
        return Excess(low) < 0 && Brent.TryFindRoot(Excess, low, high, 1e-9, 500, out double root)
            ? Math.Exp(root)
            : nearest / 4;

        double Excess(double logWidth)
        {
            double width = Math.Exp(logWidth), sum = 0;
            for (int i = 0; i < distances.Length && distances[i] < 12 * width; i++)
            {
                sum += rows[i] * Weights.At(Window.Gaussian, distances[i], width);
            }

            return sum / target - 1;
        }
    }

    /// <summary>
    /// Rows binned by the leading bits of their distance from the nearest grid point, so that no bin is wider than a
    /// thirty-second of its distance from any point.
    /// </summary>
    private sealed class DistanceBins(double[] scales)
    {
        private const int DroppedBits = 47;
        private const int PerOctave = 1 << (52 - DroppedBits);

        private readonly double[] _middles = [.. scales.Skip(1).Select((scale, i) => scale / 2 + scales[i] / 2)];

        /// <summary>
        /// By point, then by sign and exponent: each bin's count, Σd and Σd², with d from its own edge.
        /// </summary>
        private readonly double[]?[]?[] _bins = new double[]?[]?[scales.Length];

        [MethodImpl(MethodImplOptions.AggressiveOptimization)]
        public void Add(ReadOnlySpan<double> values)
        {
            foreach (double value in values)
            {
                int point = Edges.UpTo(_middles, value);
                double offset = value - scales[point];
                ulong bin = BitConverter.DoubleToUInt64Bits(offset) >> DroppedBits;
                double[] sums =
                    (_bins[point] ??= new double[]?[1 << 12])[bin / PerOctave] ??= new double[3 * PerOctave];
                double within = offset - Edge(bin);
                int at = 3 * (int)(bin % PerOctave);
                (sums[at], sums[at + 1], sums[at + 2]) =
                    (sums[at] + 1, sums[at + 1] + within, sums[at + 2] + within * within);
            }
        }

        /// <summary>
        /// Each bin as two equal clumps that have its mean and variance: a point, an offset, and rows.
        /// </summary>
        public IEnumerable<double[]> Clumps()
        {
            foreach (var (point, octaves) in _bins.Index())
            {
                foreach (var (octave, sums) in (octaves ?? []).Index())
                {
                    for (int at = 0; at < sums?.Length; at += 3)
                    {
                        double mean = sums[at + 1] / sums[at],
                            centre = Edge((ulong)(octave * PerOctave + at / 3)) + mean;
                        double spread = Math.Sqrt(Math.Max(0, sums[at + 2] / sums[at] - mean * mean));
                        if (double.IsFinite(spread))
                        {
                            yield return [scales[point], centre - spread, sums[at] / 2];
                            yield return [scales[point], centre + spread, sums[at] / 2];
                        }
                    }
                }
            }
        }

        private static double Edge(ulong bin) => BitConverter.UInt64BitsToDouble(bin << DroppedBits);
    }
}
