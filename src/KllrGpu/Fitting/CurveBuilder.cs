using KllrGpu.Execution;
using KllrGpu.Methods;
using KllrGpu.Results;
using KllrGpu.Rows;

namespace KllrGpu.Fitting;

/// <summary>
/// Gives each value of a fit its band and its status. It takes the realizations of a few points at a time, so that
/// those of a large grid need not be in memory together.
/// </summary>
internal sealed class CurveBuilder
{
    /// <summary>Just under 10, so that ten equal weights are not sparse by rounding.</summary>
    public const double LeastKishRows = 10 - 1e-7;

    private const double MostUndefined = 0.05;

    private readonly FitOptions _options;
    private readonly Workers _workers;
    private readonly PointFit _fit;
    private readonly RowTally _tally;
    private readonly SolutionIndex _at;
    private readonly IReadOnlyList<CurveKey> _keys;
    private readonly IReadOnlyList<RemainingBias>? _biases;
    private readonly CurveBands[] _curves;
    private int _done;

    public CurveBuilder(FitPlan plan, PointFit fit, RowTally tally, Workers workers)
    {
        (_options, _at, _keys) = (plan.Options, plan.Layout.Solution.Reported, plan.Curves);
        (_fit, _tally, _workers, _biases) = (fit, tally, workers, plan.Biases);
        _curves = [.. _keys.Select(key => new CurveBands(_options, key.Quantity))];
    }

    /// <summary>Takes the realizations of the next points, as [curve][point][realization].</summary>
    public void Add(double[]?[][] realizations)
    {
        var samples = new Samples[_keys.Count];
        for (int curve = 0; curve < samples.Length; curve++)
        {
            CurveKey key = _keys[curve];
            samples[curve] = key.IsDerived ? Proxy(key, samples) : Solved(key, realizations[curve]);
        }

        _workers.Run(samples.Length, (curve, _) =>
        {
            if (_options.ScatterFactor != 1 && _keys[curve].ScatterPower > 0)
            {
                samples[curve].Scale(Math.Pow(_options.ScatterFactor, _keys[curve].ScatterPower));
            }

            _curves[curve].Add(samples[curve]);
        });
        _done += realizations[0].Length;
    }

    /// <summary>The curves, once every point has been added.</summary>
    public Curve[] Build() => [.. _keys.Zip(_curves, Build)];

    private Samples Solved(CurveKey key, double[]?[] realizations)
    {
        var values = new double[realizations.Length];
        for (int i = 0, point = _done; i < values.Length; i++, point++)
        {
            values[i] = _fit.IsEmpty(point) ? double.NaN : _fit.Solution(point)[key.Value];
            realizations[i] = IsSingular(key, point) ? null : realizations[i];
        }

        return new Samples(values, realizations);
    }

    private Samples Proxy(CurveKey proxy, Samples[] samples)
    {
        int responses = Responses(proxy).Count();
        Samples[] inputs =
        [
            .. Pick(key => key is { Quantity: Quantity.Slope, Other: 0 }),
            .. Pick(key => key.Quantity == Quantity.Scatter),
            .. Pick(key => key.Quantity == Quantity.Covariance && responses > 1),
        ];
        return Samples.Derive(inputs, values => ProxyScatter.Of(responses, values));

        IEnumerable<Samples> Pick(Func<CurveKey, bool> test) =>
            samples.Where((_, curve) => test(_keys[curve]) && Responses(proxy).Contains(_keys[curve].Response));
    }

    private Curve Build(CurveKey key, CurveBands curve) =>
        curve.Finish(key, (point, band) => StatusOf(key, point, curve.Values[point], band));

    /// <summary>The responses that a curve depends on.</summary>
    private IEnumerable<int> Responses(CurveKey key) =>
        key.IsPair ? [key.Response, key.Other]
        : key.Response >= 0 ? [key.Response]
        : key.IsDerived ? Enumerable.Range(0, _at.Model.Responses)
        : [];

    private bool IsSingular(CurveKey key, int point) =>
        Responses(key).Any(response => _fit.Solution(point)[_at.SingularRegressor(response)] >= 0);

    private bool IsNoiseDominated(CurveKey key, int point) => key.Quantity switch
    {
        Quantity.Scatter or Quantity.ProxyScatter =>
            Responses(key).Any(j => _fit.Solution(point)[_at.NoiseFraction(j)] > 1),
        Quantity.Correlation when _options.NoiseCorrected => HasNegativeVariance(key, point, _at.PlainVariance),
        _ => false,
    };

    /// <summary>An average over a window stays in its range, but a polynomial's value at the point need not.</summary>
    private bool IsUnphysical(CurveKey key, int point, double value) => _at.Degree > 1 && key.Quantity switch
    {
        Quantity.Scatter or Quantity.ProxyScatter =>
            HasNegativeVariance(key, point, new PolynomialIndex(_at).PointVariance),
        Quantity.Correlation or Quantity.Covariance => HasNegativeVariance(key, point, _at.PlainVariance)
            ? !_options.NoiseCorrected
            : Math.Abs(_fit.Solution(point)[_at.Correlation(key.Response, key.Other)]) > 1 + 1e-8
                && (key.Quantity == Quantity.Correlation || !_options.NoiseCorrected),
        Quantity.Skewness or Quantity.Kurtosis => HasNegativeVariance(key, point, j => _at.Moment(j, 2))
            || (key.Quantity == Quantity.Kurtosis && value < 1 - 1e-6),
        Quantity.Moment => key.Other % 2 == 0 && value < 0,
        _ => false,
    };

    private bool IsNoFraction(CurveKey key, double value) => key.Quantity == Quantity.Mean
        && FractionResponse.IsOutOfRange(value, _at.Model.ResponseColumn(key.Response), _tally);

    private bool HasNegativeVariance(CurveKey key, int point, Func<int, int> variance) =>
        Responses(key).Any(response => _fit.Solution(point)[variance(response)] < 0);

    /// <summary>
    /// A line and its scatter rest on the line's own weights, which hold any errors. Moments and covariances are of
    /// residuals from those lines, and are weighted without the errors, so they need enough rows by both counts.
    /// </summary>
    private bool HasFewRows(CurveKey key, int point) =>
        Responses(key).Any(response => _fit.Solution(point)[_at.LineKishRows(response)] < LeastKishRows)
        || (!key.IsOfOneLine && _fit.Solution(point)[SolutionIndex.KishRows] < LeastKishRows);

    private PointStatus StatusOf(CurveKey key, int point, double value, Band band)
    {
        bool few = HasFewRows(key, point);
        bool beyondRows = _fit.Grid.Scales[point] < _tally.Low || _fit.Grid.Scales[point] > _tally.High;

        // A scatter is otherwise undefined only where one row has all the weight. A shape is for an exact line too.
        bool unsteady = double.IsNaN(value)
            ? key.Quantity == Quantity.Scatter
            : band.Undefined > MostUndefined * _options.Bootstrap;
        return _fit.IsWithheld(point) ? PointStatus.Unresolved
            : _fit.IsEmpty(point) ? PointStatus.Empty
            : IsSingular(key, point) ? PointStatus.Singular
            : IsNoiseDominated(key, point) ? PointStatus.NoiseDominated
            : IsUnphysical(key, point, value) ? PointStatus.Unphysical
            : key.IsDerived && double.IsNaN(value) && !few ? PointStatus.Singular
            : beyondRows ? PointStatus.Extrapolated
            : IsNoFraction(key, value) ? PointStatus.Unphysical
            : _biases?[point].Affects(key, Responses(key)) == true ? PointStatus.Biased
            : few || unsteady ? PointStatus.Sparse
            : PointStatus.Ok;
    }
}
