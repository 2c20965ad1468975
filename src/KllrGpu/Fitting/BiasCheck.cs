using KllrGpu.Backends.Cpu;
using KllrGpu.Execution;
using KllrGpu.Methods;
using KllrGpu.Results;
using KllrGpu.Sums;
using MathNet.Numerics.LinearAlgebra;
using static System.FormattableString;

namespace KllrGpu.Fitting;

/// <summary>
/// Estimates the bias of a plain fit, as its difference from the cubic of the same width. The cubic has no
/// realizations, so its noise is bounded by the line's standard error and the leverage of the point.
/// </summary>
internal sealed class BiasCheck
{
    /// <summary>A difference counts once it is this many times that bound.</summary>
    private const double Clearly = 4.5;

    /// <summary>With fewer rows or realizations than these, a standard error is too rough to go by.</summary>
    private const int LeastRows = 100, LeastRealizations = 20;

    private readonly FitPlan _plan;
    private readonly PointFit _fit;
    private readonly SumLayout _cubic;
    private readonly double[] _sums;
    private readonly double[] _solutions;

    private BiasCheck(FitPlan plan, PointFit fit, SumLayout cubic, double[] sums, double[] solutions) =>
        (_plan, _fit, _cubic, _sums, _solutions) = (plan, fit, cubic, sums, solutions);

    /// <summary>The warning for the curves of one width, if their bias clearly exceeds their bands.</summary>
    public static async Task<Warning?> Warn(SolvedFit solved, PointFit fit, Curve[] curves, Workers workers)
    {
        FitPlan plan = solved.Plan;
        if (!Applies(plan, fit))
        {
            return null;
        }

        SumLayout cubic = plan.Layout.TrialCubic(plan.Layout.Window);
        if ((await solved.BiasCells ?? solved.Method).For(cubic) is not { } method)
        {
            return null;
        }

        var backend = CpuBackend.Create(workers, plan.Options.VectorBits);
        double[] sums = await method.Sum(backend, fit.Frames, Realizations.OnePerFrame);
        double[] solutions = backend.Solve(cubic, fit.Frames, Realizations.OnePerFrame, sums);
        return new BiasCheck(plan, fit, cubic, sums, solutions).Warning(curves);
    }

    /// <summary>Those who ask for the Python package's resampling want its behaviour too, and it never warns.</summary>
    public static bool Applies(FitPlan plan, PointFit fit) =>
        plan.Options is { FittedDegree: 1, Bootstrap: >= LeastRealizations, PrefersPoisson: false }
        && fit.Grid.Scales.Where((_, point) => HasRows(fit, point)).Any();

    private static bool HasRows(PointFit fit, int point) =>
        !fit.IsEmpty(point) && fit.Solution(point)[SolutionIndex.EffectiveRows] >= LeastRows;

    private static (int Line, int Cubic)? Places(CurveKey key, SolutionIndex at)
    {
        return Place(at) is >= 0 and var line ? (line, Place(at.Reported)) : null;

        int Place(SolutionIndex index) => key.Quantity switch
        {
            Quantity.Mean => index.Mean(key.Response),
            Quantity.Slope when key.Other == 0 => index.Slope(key.Response, 0),
            Quantity.Scatter => index.Scatter(key.Response),
            Quantity.Correlation => index.Correlation(key.Response, key.Other),
            _ => -1,
        };
    }

    private PointWarning? Warning(Curve[] curves)
    {
        (int Point, Curve Curve, double Bias)[] biased =
        [
            .. from pair in _plan.Curves.Zip(curves)
               from point in Enumerable.Range(0, _fit.Grid.Count)
               let bias = ClearBias(pair.First, pair.Second, point)
               where bias != 0
               select (point, pair.Second, bias),
        ];
        if (biased is [])
        {
            return null;
        }

        (int worst, Curve curve, double size) =
            biased.MaxBy(each => Math.Abs(each.Bias) / each.Curve.StandardErrors[each.Point]);
        double errors = Math.Abs(size) / curve.StandardErrors[worst];
        double[] scales = [.. biased.Select(each => each.Point).Distinct().Order().Select(at => _fit.Grid.Scales[at])];
        string other = curve.Quantity == Quantity.Correlation ? $" with '{curve.Other}'" : "";
        return new PointWarning(
            new AffectedPoints("oversmoothed", _plan.Options.X[0], scales, _fit.Grid.Count),
            "the kernel moves the values there by more than their bands",
            Invariant($"At {_fit.Grid.Scales[worst]:G6}, the {curve.Name} of '{curve.Y}'{other} is too ")
            + Invariant($"{(size > 0 ? "high" : "low")} by about {Math.Abs(size):G2}, or {errors:N0} standard errors. ")
            + "For bands that cover the true relation, use --debias.")
        {
            Reach = errors,
        };
    }

    /// <summary>The line's value less the cubic's, or 0 unless that is clearly more than noise.</summary>
    private double ClearBias(CurveKey key, Curve curve, int point)
    {
        SolutionIndex at = _cubic.Solution;
        if (Places(key, at) is not var (line, cubic) || !HasRows(_fit, point) || curve.Statuses[point] != PointStatus.Ok
            || (key.IsPair && _plan.Options.NoiseCorrected))
        {
            return 0;
        }

        // The same sums must give the fit's own line and scatter, or else rounding has spoilt them.
        ReadOnlySpan<double> solution = _solutions.AsSpan(point * at.Length, at.Length);
        double factor = Math.Pow(_plan.Options.ScatterFactor, key.ScatterPower), error = curve.StandardErrors[point];
        double bias = factor * (solution[line] - solution[cubic]);
        bool isSound = solution[at.Variance(key.Response)] > 1e6 * solution[at.RoundingVariance(key.Response)]
            && Math.Abs(factor * solution[line] - curve.Values[point]) < 0.01 * error && error > 1e-12 * Math.Abs(bias);
        return isSound && Math.Abs(bias) > Clearly * error
            && Math.Abs(bias) > Clearly * error * Math.Sqrt(Inflation(key, point, solution)) ? bias : 0;
    }

    /// <summary>
    /// A bound on the variance of the cubic's value over that of the line's. Since k ≤ 1, a value's variance is at most
    /// its leverage over n_eff, and for the line it is about its leverage over n_kish.
    /// </summary>
    private double Inflation(CurveKey key, int point, ReadOnlySpan<double> solution)
    {
        var sums = new WindowSums<HostBuffer<double>, HostBuffer<int>>(
            _cubic.Index, _cubic.Table, new(_sums, point * _cubic.Sums.Count));
        int weighting = key.IsPair ? 0 : _cubic.Weighting(key.Response);
        int weight = _cubic.Index.Product(weighting, SumIndex.One, SumIndex.One);
        double width = _fit.Grid.Widths[point];
        double u = (_fit.Grid.Scales[point] - _fit.Frames[point][Frame.Origin(0)]) / width;
        int lineTerms = key.Quantity is Quantity.Mean or Quantity.Slope ? 2 : 1;
        double rows = solution[SolutionIndex.KishRows] / solution[SolutionIndex.EffectiveRows];
        return Math.Max(Math.Sqrt(2), rows) * Leverage(lineTerms + 2) / Leverage(lineTerms);

        double Leverage(int terms)
        {
            var moments =
                CreateMatrix.Dense(terms, terms, (i, j) => sums.Raised(weight, i + j) / Math.Pow(width, i + j));
            var at = CreateVector.Dense(
                terms, n => key.Quantity != Quantity.Slope ? Math.Pow(u, n) : n * Math.Pow(u, Math.Max(0, n - 1)));
            return at * moments.Solve(at);
        }
    }
}
