using KllrGpu.Backends;
using KllrGpu.Fitting;
using KllrGpu.Kernels;
using KllrGpu.Rows;

namespace KllrGpu.Results;

/// <summary>Gives each value of a fit its band and its status.</summary>
internal sealed class ResultBuilder
{
    /// <summary>Just under 10, so that ten equal weights are not sparse by rounding.</summary>
    private const double LeastKishRows = 10 - 1e-7;
    private const double MostUndefined = 0.05;

    private readonly Job _job;
    private readonly Plan _plan;
    private readonly PointFit _fit;
    private readonly RowTally _tally;
    private readonly SolutionIndex _at;

    /// <exception cref="CatalogException">A sum left the range of a double.</exception>
    public ResultBuilder(Job job, Plan plan, RowTally tally)
    {
        (_job, _plan, _fit, _tally, _at) = (job, plan, plan.Fit, tally, job.Layout.Solution);
        for (int point = 0; point < _fit.Grid.Count; point++)
        {
            if (!_fit.IsEmpty(point) && _fit.Solution(point)[SolutionIndex.OutOfRange] > 0)
            {
                throw new CatalogException(
                    FormattableString.Invariant($"Near {job.Options.X[0]} = {_fit.Grid.Scales[point]:G6}, powers of ")
                    + "the values, errors or weights pass the range of a double. Declare any sentinels as missing, "
                    + "rescale the columns, or ask for lower moments.");
            }
        }
    }

    public FitResult Build(IBackend backend, double[]?[][] realizations)
    {
        var curves = new Curve[_job.Curves.Count];
        _job.Workers.Run(curves.Length, (curve, _) => curves[curve] = Build(_job.Curves[curve], realizations[curve]));
        var missing = new Dictionary<string, long>();
        for (int column = 0; column < _tally.Missing.Length; column++)
        {
            missing[_job.Columns.Names[column]] = _tally.Missing[column];
        }

        var run = new FitRun
        {
            RowsRead = _tally.Read,
            RowsUsed = _tally.Used,
            RowsDropped = _tally.Dropped,
            Missing = missing,
            Method = _plan.Method is DirectMethod ? Method.Direct : Method.Summary,
            Resampling = _job.Options.Bootstrap > 0 ? _plan.Resampling : null,
            Backend = backend.Kind,
            Device = backend.Device,
        };
        _job.Meter.Finish();
        return new FitResult(_job.Options, run)
        {
            Scales = _fit.Grid.Scales,
            Widths = _fit.Grid.Widths,
            Curves = curves,
            Warnings = [.. _job.Warnings, .. new Advice(_job, _fit, _tally, curves).Warnings()],
        };
    }

    private Curve Build(CurveKey key, double[]?[] realizations)
    {
        int points = _fit.Grid.Count;
        double[] values = new double[points], errors = new double[points];
        double[] lower = new double[points], upper = new double[points];
        var statuses = new PointStatus[points];
        for (int point = 0; point < points; point++)
        {
            bool empty = _fit.IsEmpty(point), singular = !empty && IsSingular(key, _fit.Solution(point));
            realizations[point] = singular ? null : realizations[point];
            values[point] = empty ? double.NaN : _fit.Solution(point)[key.Value];
            (errors[point], lower[point], upper[point], int undefined) =
                Band.Of(realizations[point], _job.Options.Percentiles);
            statuses[point] = empty ? PointStatus.Empty
                : singular ? PointStatus.Singular
                : StatusOfFitted(key, point, undefined);
        }

        return new Curve(key, _job.Options, realizations)
        {
            Values = values,
            StandardErrors = errors,
            Lower = lower,
            Upper = upper,
            Statuses = statuses,
        };
    }

    private bool IsSingular(CurveKey key, ReadOnlySpan<double> solution) =>
        (key.Response >= 0 && solution[_at.SingularRegressor(key.Response)] >= 0)
        || (key.IsPair && solution[_at.SingularRegressor(key.Other)] >= 0);

    private PointStatus StatusOfFitted(CurveKey key, int point, int undefined)
    {
        ReadOnlySpan<double> solution = _fit.Solution(point);
        if (key.Quantity == Quantity.Scatter && solution[_at.NoiseShare(key.Response)] > 1)
        {
            return PointStatus.NoiseDominated;
        }

        if (_fit.Grid.Scales[point] < _tally.Low || _fit.Grid.Scales[point] > _tally.High)
        {
            return PointStatus.Extrapolated;
        }

        // A scatter is otherwise undefined only where one row has all the weight. A shape is for an exact line too.
        bool unsteady = double.IsNaN(solution[key.Value])
            ? key.Quantity == Quantity.Scatter
            : undefined > MostUndefined * _job.Options.Bootstrap;
        return unsteady || solution[SolutionIndex.KishRows] < LeastKishRows ? PointStatus.Sparse : PointStatus.Ok;
    }
}
