using KllrGpu.Fitting;
using KllrGpu.Kernels;
using KllrGpu.Rows;

namespace KllrGpu.Results;

/// <summary>Gives each value of a fit its band and its status.</summary>
internal sealed class CurveBuilder(Job job, PointFit fit, RowTally tally)
{
    /// <summary>Just under 10, so that ten equal weights are not sparse by rounding.</summary>
    private const double LeastKishRows = 10 - 1e-7;
    private const double MostUndefined = 0.05;

    private readonly SolutionIndex _at = job.Layout.Solution;
    private readonly IReadOnlyList<CurveKey> _keys = job.Curves;

    /// <summary>The curves, from realizations as [curve][point][realization].</summary>
    public Curve[] Build(double[]?[][] realizations)
    {
        var samples = new Samples[_keys.Count];
        for (int curve = 0; curve < samples.Length; curve++)
        {
            CurveKey key = _keys[curve];
            samples[curve] = key.IsDerived ? Proxy(key, samples) : Solved(key, realizations[curve]);
        }

        var curves = new Curve[samples.Length];
        job.Workers.Run(curves.Length, (curve, _) => curves[curve] = Build(_keys[curve], samples[curve]));
        return curves;
    }

    private Samples Solved(CurveKey key, double[]?[] realizations)
    {
        var values = new double[fit.Grid.Count];
        for (int point = 0; point < values.Length; point++)
        {
            values[point] = fit.IsEmpty(point) ? double.NaN : fit.Solution(point)[key.Value];
            realizations[point] = IsSingular(key, point) ? null : realizations[point];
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

    private Curve Build(CurveKey key, Samples samples)
    {
        if (job.Options.ScatterFactor != 1 && key.ScatterPower > 0)
        {
            samples.Scale(Math.Pow(job.Options.ScatterFactor, key.ScatterPower));
        }

        Band[] bands = Array.ConvertAll(samples.Realizations, point => Band.Of(point, job.Options.Percentiles));
        if (job.Options.Simultaneous)
        {
            SimultaneousBand.Widen(samples, bands, job.Options.Percentiles);
        }

        int points = bands.Length;
        var errors = new double[points];
        var lower = new double[points];
        var upper = new double[points];
        var statuses = new PointStatus[points];
        for (int point = 0; point < points; point++)
        {
            (errors[point], lower[point], upper[point], int undefined) = bands[point];
            statuses[point] = StatusOf(key, point, samples.Values[point], undefined);
        }

        return new Curve(key, job.Options, samples.Realizations)
        {
            Values = samples.Values,
            StandardErrors = errors,
            Lower = lower,
            Upper = upper,
            Statuses = statuses,
        };
    }

    /// <summary>The responses that a curve depends on.</summary>
    private IEnumerable<int> Responses(CurveKey key) =>
        key.IsPair ? [key.Response, key.Other]
        : key.Response >= 0 ? [key.Response]
        : key.IsDerived ? Enumerable.Range(0, _at.Model.Responses)
        : [];

    private bool IsSingular(CurveKey key, int point) =>
        Responses(key).Any(response => fit.Solution(point)[_at.SingularRegressor(response)] >= 0);

    private bool IsNoiseDominated(CurveKey key, int point) => key.Quantity switch
    {
        Quantity.Scatter or Quantity.ProxyScatter =>
            Responses(key).Any(j => fit.Solution(point)[_at.NoiseShare(j)] > 1),
        Quantity.Correlation => Responses(key).Any(j => fit.Solution(point)[_at.PlainVariance(j)] < 0),
        _ => false,
    };

    private PointStatus StatusOf(CurveKey key, int point, double value, int undefined)
    {
        bool few = fit.Solution(point)[SolutionIndex.KishRows] < LeastKishRows;
        bool beyondRows = fit.Grid.Scales[point] < tally.Low || fit.Grid.Scales[point] > tally.High;

        // A scatter is otherwise undefined only where one row has all the weight. A shape is for an exact line too.
        bool unsteady = double.IsNaN(value)
            ? key.Quantity == Quantity.Scatter
            : undefined > MostUndefined * job.Options.Bootstrap;
        return fit.IsWithheld(point) ? PointStatus.Unresolved
            : fit.IsEmpty(point) ? PointStatus.Empty
            : IsSingular(key, point) ? PointStatus.Singular
            : IsNoiseDominated(key, point) ? PointStatus.NoiseDominated
            : key.IsDerived && double.IsNaN(value) && !few ? PointStatus.Singular
            : beyondRows ? PointStatus.Extrapolated
            : few || unsteady ? PointStatus.Sparse
            : PointStatus.Ok;
    }
}
