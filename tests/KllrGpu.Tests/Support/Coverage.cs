using KllrGpu.Fitting;
using MathNet.Numerics.Statistics;

namespace KllrGpu.Tests;

/// <summary>How often the bands of one quantity hold the truth, pooled over grid points and catalogs.</summary>
internal sealed class Coverage(Quantity quantity)
{
    private readonly List<(int Point, double Error, bool In95, bool In68)> _trials = [];

    public static Quantity[] Quantities { get; } =
        [Quantity.Mean, Quantity.Slope, Quantity.Scatter, Quantity.Correlation];

    /// <summary>An undefined value counts as a miss, whatever its status.</summary>
    public double Of95 => _trials.Average(trial => trial.In95 ? 1 : 0);

    public double Of68 => _trials.Average(trial => trial.In68 ? 1 : 0);

    /// <summary>The root mean square error at each point, and then its geometric mean over the points.</summary>
    public double Error => _trials.Where(trial => double.IsFinite(trial.Error))
        .GroupBy(trial => trial.Point, trial => trial.Error)
        .Select(errors => errors.RootMeanSquare()).GeometricMean();

    public void Add(FitResult fit, KnownRelation relation)
    {
        Curve curve = fit.Curves.First(each => each.Quantity == quantity);
        double[][] realizations = [.. Enumerable.Range(0, fit.Options.Bootstrap).Select(curve.Realization)];
        double[][] byPoint = [.. fit.Scales.Select((_, point) => Array.ConvertAll(realizations, each => each[point]))];
        (Band[] wide, Band[] narrow) = (Bands(2.5), Bands(16));
        foreach ((int point, double scale) in fit.Scales.Index())
        {
            double truth = relation.Truth(quantity, scale), error = curve.Values[point] - truth;
            _trials.Add((point, error, Holds(wide[point]), Holds(narrow[point])));

            bool Holds(Band band) => double.IsFinite(error) && band.Lower <= truth && truth <= band.Upper;
        }

        // The bands that the same fit would have had with other percentiles.
        Band[] Bands(double tail)
        {
            var bands = new CurveBands(fit.Options with { Percentiles = (tail, 100 - tail) }, quantity);
            bands.Add(new Samples([.. curve.Values], byPoint));
            return bands.Bands();
        }
    }
}
