using KllrGpu.Fitting;
using KllrGpu.Results;
using MathNet.Numerics.Statistics;

namespace KllrGpu.Tests;

/// <summary>How often the bands of one quantity hold the truth, pooled over grid points and catalogs.</summary>
internal sealed record Coverage(Coverage.Trial[] Trials)
{
    public static Quantity[] Quantities { get; } =
        [Quantity.Mean, Quantity.Slope, Quantity.Scatter, Quantity.Correlation];

    /// <summary>An undefined value counts as a miss, whatever its status.</summary>
    public double Of95() => Trials.Average(trial => trial.In95 ? 1 : 0);

    public double Of68() => Trials.Average(trial => trial.In68 ? 1 : 0);

    /// <summary>The root mean square error at each point, and then its geometric mean over the points.</summary>
    public double Error() => Trials.Where(trial => double.IsFinite(trial.Error))
        .GroupBy(trial => trial.Point, trial => trial.Error)
        .Select(errors => errors.RootMeanSquare()).GeometricMean();

    public static Coverage Pooled(IEnumerable<Coverage> parts) => new([.. parts.SelectMany(part => part.Trials)]);

    public static Coverage Of(FitResult fit, KnownRelation relation, Quantity quantity)
    {
        Curve curve = fit.Curves.First(each => each.Quantity == quantity);
        double[][] realizations = [.. Enumerable.Range(0, fit.Options.Bootstrap).Select(curve.Realization)];
        double[][] byPoint = [.. fit.Scales.Select((_, point) => Array.ConvertAll(realizations, each => each[point]))];
        (Curve wide, Curve narrow) = (Bands(2.5), Bands(16));
        return new([.. fit.Scales.Select((scale, point) =>
        {
            double truth = relation.Truth(quantity, scale), error = curve.Values[point] - truth;
            return new Trial(point, error, Holds(wide), Holds(narrow), curve.Statuses[point]);

            bool Holds(Curve band) =>
                double.IsFinite(error) && band.Lower[point] <= truth && truth <= band.Upper[point];
        })]);

        // The bands that the same fit would have had with other percentiles.
        Curve Bands(double tail)
        {
            var bands = new CurveBands(fit.Options with { Percentiles = (tail, 100 - tail) }, quantity);
            bands.Add(new Samples([.. curve.Values], byPoint));
            return bands.Finish(new CurveKey(quantity, 0, 0, 0), (_, _) => PointStatus.Ok);
        }
    }

    /// <summary>One point of one fit.</summary>
    internal sealed record Trial(int Point, double Error, bool In95, bool In68, PointStatus Status);
}
