using KllrGpu.Backends;
using KllrGpu.Methods;
using KllrGpu.Results;
using KllrGpu.Rows;
using KllrGpu.Sums;

namespace KllrGpu.Widths;

/// <summary>A value at one width less that at another.</summary>
/// <param name="Value">The difference.</param>
/// <param name="Size">Its size in standard errors, or 0 if that is ill defined.</param>
internal readonly record struct Difference(double Value, double Size);

/// <summary>
/// Cubics of several widths that share their realizations. Those give the error of each difference, whatever the
/// weights, the tails and the clusters are.
/// </summary>
internal sealed class TrialFits
{
    /// <summary>With fewer rows, realizations understate an error too often.</summary>
    private const double LeastRows = 30;

    /// <summary>Below this, the cubic rests on far rows of almost no weight, as it does between tied scales.</summary>
    private const double LeastConditioning = 1e-3;

    /// <summary>Below this n_eff, a point has no row near it, and the cells that were left out would count.</summary>
    private const double LeastKernelSum = 0.1;

    private static readonly Realizations Drawn = new(0, 64);

    private readonly PointFit _fit;
    private readonly SolutionIndex _at;
    private readonly List<CurveKey> _watched;

    /// <summary>The frames that have realizations.</summary>
    private readonly List<int> _sound;
    private double[] _realizations = [];

    private TrialFits(PointFit fit, SolutionIndex at)
    {
        (_fit, _at, _watched) = (fit, at, Watched(at));
        _sound = [.. Enumerable.Range(0, fit.Grid.Count).Where(frame => Rows(frame) >= LeastRows)];
    }

    /// <summary>The curves whose bias a width is chosen by.</summary>
    public static List<CurveKey> Watched(SolutionIndex at) =>
    [
        .. Enumerable.Range(0, at.Model.Responses).SelectMany<int, CurveKey>(j =>
        [
            new(Quantity.Mean, new PolynomialIndex(at).Level(j), j), new(Quantity.Scatter, at.Scatter(j), j),
            .. Enumerable.Range(0, at.Model.Regressors).Select(a => new CurveKey(Quantity.Slope, at.Slope(j, a), j, a)),
            .. Enumerable.Range(0, j).Select(i => new CurveKey(Quantity.Correlation, at.Correlation(i, j), i, j)),
        ]),
    ];

    public static async Task<TrialFits> Solve(
        IBackend backend, IMethod method, SumLayout layout, Frames pivot, Grid grid, RowTally tally)
    {
        PointFit fit = await PointFit.Solve(backend, method, layout, Pivot.Along(pivot, grid), grid, () => tally);
        var fits = new TrialFits(fit, layout.Solution.Reported);
        if (fits._sound.Count > 0)
        {
            fits._realizations = await method.Solve(backend, layout, fit.Frames.Pick(fits._sound), Drawn);
        }

        return fits;
    }

    /// <inheritdoc cref="Rung.Rows"/>
    public double Rows(int frame)
    {
        ReadOnlySpan<double> solution = _fit.Solution(frame);
        bool determined = solution[SolutionIndex.EffectiveRows] >= LeastKernelSum
            && solution[new PolynomialIndex(_at).Conditioning] >= LeastConditioning;
        double rows = determined ? solution[SolutionIndex.KishRows] : 0;
        for (int j = 0; determined && j < _at.Model.Responses; j++)
        {
            rows = Math.Min(rows, solution[_at.SingularRegressor(j)] < 0 ? solution[_at.LineKishRows(j)] : 0);
        }

        return rows;
    }

    /// <summary>How every watched curve differs between two frames, or zeros if one has too few rows.</summary>
    public Difference[] Differences(int wide, int narrow) =>
        _sound.BinarySearch(wide) >= 0 && _sound.BinarySearch(narrow) >= 0
            ? [.. _watched.Select(key => Between(wide, narrow, key))]
            : new Difference[_watched.Count];

    private Difference Between(int wide, int narrow, CurveKey key)
    {
        double difference = Value(wide, wide, key, null) - Value(narrow, wide, key, null), squares = 0;
        int count = 0;
        for (int number = 0; number < Drawn.Count; number++)
        {
            double departure = Value(wide, wide, key, number) - Value(narrow, wide, key, number) - difference;
            if (double.IsFinite(departure))
            {
                (squares, count) = (squares + departure * departure, count + 1);
            }
        }

        double size = Math.Abs(difference) / (Math.Sqrt(squares / count) + Rounding(wide, key));
        bool isDefined = count >= 0.9 * Drawn.Count && double.IsFinite(size);
        return new Difference(difference, isDefined ? size : 0);
    }

    /// <summary>
    /// A value in one realization, or as given. Means are taken where any other regressors have the same values, those
    /// of a <paramref name="reference"/> frame, since their local means move with the width.
    /// </summary>
    private double Value(int frame, int reference, CurveKey key, int? number)
    {
        (Model model, int place) = (_at.Model, _sound.BinarySearch(frame) * _at.Length);
        double value = Read(key.Value);
        for (int a = 1; key.Quantity == Quantity.Mean && a < model.Regressors; a++)
        {
            double origin = Read((_at with { Start = 0 }).BetterFrame(Frame.Origin(a)));
            value += Read(_at.Slope(key.Response, a)) * (_fit.Frames[reference][Frame.Origin(a)] - origin);
        }

        return value;

        double Read(int index) =>
            number is { } own ? _realizations[(place + index) * Drawn.Stride + own] : _fit.Solution(frame)[index];
    }

    /// <summary>Without scatter, the rungs of an exact relation differ by the cells' error alone.</summary>
    private double Rounding(int frame, CurveKey key)
    {
        ReadOnlySpan<double> solution = _fit.Solution(frame);
        SolutionIndex line = _at with { Start = 0 };
        double rounding = 1e4 * Math.Sqrt(solution[line.RoundingVariance(key.Response)])
            + (key.Quantity == Quantity.Scatter ? 1e-5 : 1e-6) * Math.Sqrt(solution[line.Variance(key.Response)]);
        return key.IsPair ? 1e-6
            : key.Quantity == Quantity.Slope ? rounding / Math.Sqrt(solution[line.Spread(key.Other)])
            : rounding;
    }
}
