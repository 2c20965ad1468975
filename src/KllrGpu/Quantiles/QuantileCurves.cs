using KllrGpu.Fitting;
using KllrGpu.Results;
using static System.FormattableString;

namespace KllrGpu.Quantiles;

/// <summary>Makes the quantile curves of one response of a fit, with their bands, statuses and warnings.</summary>
internal sealed class QuantileCurves(FitResult fit, int response)
{
    /// <summary>A quantile with fewer rows than this beyond it, by Kish's count, is sparse.</summary>
    private const int LeastRowsBeyond = 10;

    private readonly FitOptions _options = fit.Options;
    private readonly Curve _mean = fit.Mean(fit.Options.Y[response]);

    /// <summary>The warnings about a fit's quantile curves, beyond those that it has for its other curves.</summary>
    public static IEnumerable<Warning> Warnings(FitResult fit)
    {
        Curve[] curves = [.. fit.Curves.Where(curve => curve.Quantity == Quantity.Quantile)];
        if (Affected(PointStatus.Sparse, "sparse in a quantile") is { } sparse)
        {
            double rarest = curves.Min(curve => Tail(curve.Probability!.Value));
            yield return new PointWarning(
                sparse, $"in effect, fewer than {LeastRowsBeyond} rows lie beyond it",
                Invariant($"These quantiles need an n_kish of {Math.Ceiling(LeastRowsBeyond / rarest - 1e-6):N0}. ")
                + "Use a larger width, a narrower range, or quantiles nearer the median.");
        }

        if (Affected(PointStatus.Singular, "singular in the quantiles") is { } singular)
        {
            yield return new PointWarning(
                singular, $"too few distinct values of '{fit.Options.X[0]}' have any weight there",
                "Use a larger width.");
        }

        if (fit.Options.YErrors?.Any(errors => errors is not null) == true)
        {
            yield return new Warning(
                "Quantiles are those of the observed values. The errors neither weigh their rows nor are subtracted.");
        }

        AffectedPoints? Affected(PointStatus status, string condition) => fit.Scales.Where((_, point) => curves.Any(
            curve => curve.Statuses[point] == status && fit.Mean(curve.Y).Statuses[point] != status)).ToArray()
            is [_, ..] scales ? new(condition, fit.Options.X[0], scales, fit.Scales.Count) : null;
    }

    /// <summary>Fits the points a few at a time, with one of the <paramref name="solvers"/> on each thread.</summary>
    public Curve[] Build(PointQuantiles[] solvers, Fitter fitter)
    {
        CurveKey[] keys = [.. CurveKey.OfQuantiles(_options).Where(key => key.Response == response)];
        CurveBands[] bands = Array.ConvertAll(keys, key => new CurveBands(_options, key.Quantity));
        int together = fitter.Memory.PointsTogether(fit.Scales.Count, 1);
        foreach (int[] points in Enumerable.Range(0, fit.Scales.Count).Chunk(together))
        {
            QuantileLine[]?[] lines = Fit(points, solvers, fitter);
            fitter.Services.Workers.Run(keys.Length, (curve, _) => bands[curve].Add(SamplesOf(keys[curve], lines)));
        }

        return [.. keys.Zip(bands, (key, own) =>
            own.Finish(key, (point, _) => StatusOf(key, point, own.Values[point])))];
    }

    private static double Tail(double probability) => Math.Min(probability, 1 - probability);

    private QuantileLine[]?[] Fit(int[] points, PointQuantiles[] solvers, Fitter fitter)
    {
        var lines = new QuantileLine[]?[points.Length];
        int next = -1;
        fitter.Services.Workers.Run(solvers.Length, (solver, _) =>
        {
            for (int i; (i = Interlocked.Increment(ref next)) < points.Length;)
            {
                fitter.Services.Workers.Cancellation.ThrowIfCancellationRequested();
                lines[i] = double.IsNaN(_mean.Values[points[i]])
                    ? null
                    : solvers[solver].Fit(fit.Scales[points[i]], fit.Widths[points[i]]);
            }
        });
        return lines;
    }

    private Samples SamplesOf(CurveKey key, QuantileLine[]?[] points)
    {
        int rank = _options.Quantiles!.Count(other => other < _options.Quantiles![key.Other]);
        QuantileLine[] lines = Array.ConvertAll(points, point => point?[rank] ?? QuantileLine.Undefined);
        return key.Quantity == Quantity.Quantile
            ? new([.. lines.Select(line => line.Value)], [.. lines.Select(line => line.Values)])
            : new([.. lines.Select(line => line.Slope)], [.. lines.Select(line => line.Slopes)]);
    }

    private PointStatus StatusOf(CurveKey key, int point, double value)
    {
        (PointStatus ofWindow, PointStatus ofMean) = (fit.KishRows.Statuses[point], _mean.Statuses[point]);
        double beyond = fit.KishRows.Values[point] * Tail(_options.Quantiles![key.Other]);
        return ofWindow is PointStatus.Empty or PointStatus.Unresolved ? ofWindow
            : double.IsNaN(value) ? PointStatus.Singular
            : ofWindow == PointStatus.Extrapolated ? ofWindow
            : ofMean == PointStatus.Biased ? ofMean
            : beyond < LeastRowsBeyond - 1e-7 ? PointStatus.Sparse
            : PointStatus.Ok;
    }
}
