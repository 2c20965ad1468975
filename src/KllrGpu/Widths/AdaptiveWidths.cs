using KllrGpu.Execution;
using KllrGpu.Ranking;
using KllrGpu.Rows;
using MathNet.Numerics.RootFinding;

namespace KllrGpu.Widths;

/// <summary>The width at each grid point at which n_eff has a given value.</summary>
internal static class AdaptiveWidths
{
    /// <summary>Returns null if there are too few rows. Top-hats share readings, so many at a time.</summary>
    public static async Task<double[]?> For(RowSource rows, double[] scales, Kernel kernel, double target, int together)
    {
        if (kernel == Kernel.TopHat)
        {
            return (await rows.Count()).Used > Math.Ceiling(target)
                ? await TopHats(rows, scales, target, together)
                : null;
        }

        double[] sorted = [.. scales.Distinct().Order()];
        double[] binned = await rows.Read(new DistancePass(sorted) { Fingerprint = Arrays.Fingerprint(sorted) });
        TiedRows[] ties = [.. TiedRows.Unflatten(binned).OrderBy(tie => tie.Point + tie.Offset)];
        if (rows.Tally.Used <= target)
        {
            return null;
        }

        var widths = new double[scales.Length];
        double[] places = Array.ConvertAll(ties, tie => tie.Point + tie.Offset);
        rows.Whole.Services.Workers.Run(
            scales.Length, (point, _) => widths[point] = Gaussian(ties, places, scales[point], target));
        return widths;
    }

    private static async Task<double[]> TopHats(RowSource rows, double[] scales, double target, int together)
    {
        List<double> widths = [];
        foreach (double[] some in scales.Chunk(together))
        {
            widths.AddRange(await rows.Whole.Services.Scheduler.Together(some, scale => TopHat(rows, scale, target)));
        }

        return [.. widths];
    }

    /// <summary>The edge lies midway between the last row that is wanted and the first that is not.</summary>
    private static async Task<double> TopHat(RowSource rows, double scale, double target)
    {
        long count = (long)Math.Round(target);
        double[] distances = await OrderStatistics.Of(rows, Distances, _ => [count - 1, count]);
        double edge = Math.Max(distances[0] / 2 + distances[1] / 2, Math.BitIncrement(distances[0]));
        return Math.Max(2 * edge, 1e-100);

        [MethodImpl(MethodImplOptions.AggressiveOptimization)]
        void Distances(RowBatch block, Span<double> values)
        {
            ReadOnlySpan<double> scales = block[0];
            for (int row = 0; row < scales.Length; row++)
            {
                values[row] = double.MinNative(Math.Abs(scales[row] - scale), double.MaxValue / 4);
            }
        }
    }

    /// <summary>The width doubles until it is too wide, so only the ties near the point are ever weighed.</summary>
    private static double Gaussian(TiedRows[] ties, double[] places, double scale, double target)
    {
        const double Reach = 12;
        int below = SortedSearch.UpTo(places, Math.BitDecrement(scale)) - 1, above = SortedSearch.UpTo(places, scale);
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

        return Brent.TryFindRoot(factor => Excess(factor * width), 1, 2, 1e-13, 100, out double root)
            ? root * width
            : width;

        double Excess(double trial)
        {
            double sum = 0;
            int first = SortedSearch.UpTo(places, Math.BitDecrement(scale - Reach * trial));
            foreach (TiedRows tie in ties.AsSpan(first..SortedSearch.UpTo(places, scale + Reach * trial)))
            {
                sum += tie.Rows * Weights.At(Window.Gaussian, tie.DistanceFrom(scale), trial);
            }

            return sum / target - 1;
        }
    }

    private sealed class DistancePass(double[] scales) : ArrayPass<DistanceBins>
    {
        public override DistanceBins Start() => new(scales);

        public override void Add(DistanceBins state, RowBatch rows) => state.Add(rows[0]);

        public override double[] Merge(double[] first, double[] second) => [.. first, .. second];

        protected override double[] ResultOf(DistanceBins state) => TiedRows.Flatten(state.Ties());
    }
}
