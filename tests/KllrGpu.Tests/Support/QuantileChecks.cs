namespace KllrGpu.Tests;

/// <summary>Judges quantile curves by the rows themselves, or by the truth. The benchmarks use it too.</summary>
internal static class QuantileChecks
{
    /// <summary>
    /// How far each Gaussian line is from the exact solution, in standard errors of its level and of its slope. At that
    /// solution the scores Σ v·ψ and Σ v·ψ·(s − μ) are 0, and one standard error moves them by their own deviation.
    /// This needs no solver, so it serves at any size. A line along a floor has no one score, and is left out.
    /// </summary>
    public static double[] Imbalances(FitResult fit, double[][] columns) =>
    [
        .. from point in ParallelEnumerable.Range(0, fit.Scales.Count).AsOrdered()
           from imbalance in Imbalances(fit, columns, point)
           select Math.Abs(imbalance),
    ];

    /// <summary>Whether each band holds the truth, at the points that are ok and off the floor.</summary>
    public static IEnumerable<(Quantity Quantity, bool Holds)> Covered(FitResult fit, Population population) =>
        from curve in fit.Curves.Where(curve => curve.Probability is not null)
        from point in Enumerable.Range(0, fit.Scales.Count)
        let level = population.Quantile(curve.Probability!.Value, fit.Scales[point])
        where curve.Statuses[point] == PointStatus.Ok && level != Population.Floor
        let truth = curve.Quantity == Quantity.Quantile
            ? level
            : population.Slope(curve.Probability!.Value, fit.Scales[point])
        select (curve.Quantity, curve.Lower[point] <= truth && truth <= curve.Upper[point]);

    private static IEnumerable<double> Imbalances(FitResult fit, double[][] columns, int point)
    {
        (double Tau, double Level, double Slope)[] lines = [.. fit.Options.Quantiles!
            .Select(tau => (tau, fit.Quantile(tau).Values[point], fit.QuantileSlope(tau).Values[point]))
            .Where(line => line is not (_, Population.Floor, 0))];
        var sums = new (double Score, double Lever, double Square, double Cross, double LeverSquare)[lines.Length];
        (double scale, double width) = (fit.Scales[point], fit.Widths[point]);
        bool isWeighted = fit.Options.Weight is not null;
        for (int row = 0; row < columns[0].Length; row++)
        {
            double offset = columns[0][row] - scale, distance = offset / width;
            double weight = Math.Exp(-distance * distance / 2) * (isWeighted ? columns[2][row] : 1);
            for (int i = 0; i < lines.Length && weight > 1e-20; i++)
            {
                int below = columns[1][row] < lines[i].Level + lines[i].Slope * offset ? 1 : 0;
                double score = weight * (lines[i].Tau - below), lever = score * offset;
                sums[i].Score += score;
                sums[i].Lever += lever;
                sums[i].Square += score * score;
                sums[i].Cross += score * lever;
                sums[i].LeverSquare += lever * lever;
            }
        }

        return sums.SelectMany(sum => (double[])
        [
            sum.Score / Math.Sqrt(sum.Square),
            (sum.Lever - sum.Cross / sum.Square * sum.Score)
                / Math.Sqrt(sum.LeverSquare - sum.Cross * sum.Cross / sum.Square),
        ]);
    }
}
