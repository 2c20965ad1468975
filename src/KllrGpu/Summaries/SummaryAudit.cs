using KllrGpu.Backends;
using KllrGpu.Methods;
using KllrGpu.Sums;

namespace KllrGpu.Summaries;

/// <summary>
/// What stands between a summary and the direct method's numbers, from the least to the most serious.
/// </summary>
internal enum Flaw
{
    None,

    /// <summary>The cells' lines are so far from the fit that rounding shows.</summary>
    Cancellation,

    /// <summary>The cells are too wide, for the kernel's polynomial or for the spread of the rows.</summary>
    WideCells,

    /// <summary>The regressors are nearly collinear. Only a pass over the rows can refine the slopes.</summary>
    Collinearity,
}

/// <summary>Estimates, at every grid point, the error that a summary has put into a fit.</summary>
internal sealed class SummaryAudit
{
    // Sums are good to about 1e-14 and the tolerance is 1e-8, or 1e-6 for moments.
    private const double MostCancellation = 1e4;
    private const double MostMomentCancellation = 1e7;
    private const double LeastIndependence = 1e-4;

    /// <summary>The error oscillates within each cell, so its effect is several times smaller than this.</summary>
    private const double MostKernelError = 1e-9;

    private const double MostMomentKernelError = 1e-7;
    private const double MostVarianceKernelError = 8e-9;

    /// <summary>The tolerance of a smaller scatter is that of this one.</summary>
    private const double LeastJudgedScatter = 0.01;

    /// <summary>The sixth power of the span, in deviations of the scale, that still gives a cubic its digits.</summary>
    private const double MostRoughness = 1.5e-4;

    /// <summary>Σv² enters only n_kish, in proportion, so a bound on its error need only be within tolerance.</summary>
    private const double MostSquaredKernelError = 8e-9;

    /// <summary>With P pairs, the width of a band is uncertain by about 1/√(2P).</summary>
    private const double WantedPairs = 250;

    private readonly CellSummary _summary;
    private readonly SumLayout _layout;
    private readonly CellSums _cells;
    private readonly PointFit _fit;
    private readonly double[] _sums;
    private readonly double[] _kernel;

    /// <summary>The weightings of the responses' lines.</summary>
    private readonly int[] _weightings;

    public SummaryAudit(CellSummary summary, SummaryMethod method, PointFit fit, IBackend backend)
    {
        (_summary, _layout, _cells, _fit) = (summary, summary.Layout.Points, method.Totals, fit);
        _sums = method.Sum(backend, fit.Frames, Realizations.OnePerFrame, _cells);
        _kernel = new double[summary.Cells.Count];
        _weightings = [.. Enumerable.Range(0, _layout.Model.Responses).Select(_layout.Weighting).Distinct()];
        for (int point = 0; point < fit.Frames.Count; point++)
        {
            Flaw flaw = fit.IsEmpty(point) ? Flaw.None : Examine(point);
            if (flaw != Flaw.None)
            {
                FlawedPoints.Add(point);
            }

            Flaw = flaw > Flaw ? flaw : Flaw;
        }
    }

    public List<int> FlawedPoints { get; } = [];

    public Flaw Flaw { get; }

    /// <summary>The factor by which the grouped bootstrap is short of pairs, or at most 1 if it is not.</summary>
    public double PairShortfall { get; private set; }

    /// <summary>What a user of the grouped bootstrap should know.</summary>
    public string[] Warnings => PairShortfall <= 1.25 ? [] :
    [
        "Some windows hold few groups, so the widths of their bands are uncertain by more than 5%. Poisson "
        + "resampling of the rows has no such limit.",
    ];

    /// <summary>The shortfall of one window, whose concentration is Σw²/(Σw)² over the weights of its cells.</summary>
    public static double Shortfall(double kishRows, double concentration, int groups) =>
        Math.Min(WantedPairs, kishRows / 4) * concentration / (groups / 2.0);

    private Flaw Examine(int point)
    {
        ReadOnlySpan<double> frame = _fit.Frames[point], solution = _fit.Solution(point);
        for (int cell = 0; cell < _kernel.Length; cell++)
        {
            ReadOnlySpan<double> bounds = _cells.Frames[cell];
            double offset = Math.Clamp(frame[Frame.Scale], bounds[Frame.Low], bounds[Frame.High]) - frame[Frame.Scale];
            _kernel[cell] = Weights.At(_layout.Window, offset, frame[Frame.Width]);
        }

        if (!_kernel.AsSpan().ContainsAnyExcept(0))
        {
            return Flaw.None;
        }

        foreach (int weighting in _summary.Scheme.HasClusters ? [] : _weightings.Append(0))
        {
            CountPairs(point, weighting);
        }

        return solution[SolutionIndex.OutOfRange] > 0 ? Flaw.Cancellation
            : OffsetCancels(point, 0) || KernelIsRough(point) ? Flaw.WideCells
            : solution[SolutionIndex.Independence] < LeastIndependence ? Flaw.Collinearity
            : Enumerable.Range(1, _layout.Model.Regressors - 1).Any(a => OffsetCancels(point, a)) ? Flaw.Cancellation
            : ResidualsCancel(point) ? Flaw.Cancellation
            : FarRowsDecide(point) ? Flaw.WideCells
            : _layout.Degree > 1 && Enumerable.Range(0, _layout.Model.Responses).Any(j => PowersAreRough(point, j))
                ? Flaw.WideCells
            : Flaw.None;
    }

    private WindowSums<HostBuffer<double>, HostBuffer<int>> WindowOf(int point) =>
        new(_layout.Index, _layout.Table, new(_sums, point * _layout.Sums.Count));

    private double PointWeight(int point, int weighting) => WindowOf(point).Weight(weighting);

    private ReadOnlySpan<double> Totals(int cell) =>
        _cells.Values.AsSpan(cell * _summary.Layout.Sums.Count, _summary.Layout.Sums.Count);

    private double Span(int cell) => _cells.Frames[cell][Frame.High] - _cells.Frames[cell][Frame.Low];

    /// <summary>Σ k·term over the cells that the current point reaches.</summary>
    private double Weighted(Func<int, double> term)
    {
        double sum = 0;
        for (int cell = 0; cell < _kernel.Length; cell++)
        {
            sum += _kernel[cell] > 0 ? _kernel[cell] * term(cell) : 0;
        }

        return sum;
    }

    /// <summary>The variance of a regressor in the window.</summary>
    private double Spread(int point, int weighting, int regressor) =>
        Math.Max(0, WindowOf(point).Covariance(weighting, SumIndex.Offset(regressor), SumIndex.Offset(regressor)));

    /// <summary>The place of Σw·uⁿ among a cell's sums.</summary>
    private int Place(int weighting, int regressor = 0, int power = 0) => _summary.Layout.Sums.Find(
        _layout.Weight(weighting).Times(new Variables(_layout.Model).Offset(regressor), power));

    private void CountPairs(int point, int weighting)
    {
        int weight = Place(weighting);
        double total = PointWeight(point, weighting);
        double concentration = Weighted(cell => _kernel[cell] * Math.Pow(Totals(cell)[weight] / total, 2));
        PairShortfall = double.MaxNumber(
            PairShortfall, Shortfall(WindowOf(point).KishRows(weighting), concentration, _summary.Groups));
    }

    private bool OffsetCancels(int point, int regressor) => _weightings.Any(weighting =>
    {
        int first = Place(weighting, regressor, 1), square = Place(weighting, regressor, 2);
        double magnitude = Weighted(cell => regressor == 0
            ? Totals(cell)[square] * (Span(cell) > 0 ? Math.Pow(_cells.Frames[cell][Frame.Width], 2) : 0)
            : Totals(cell)[square] + Math.Abs(Totals(cell)[first] * Move(cell)) / 100);

        // Beside a floor, another regressor has a true spread far below its last digit, and its slope rests on that.
        double ulp = Precision.Epsilon * _fit.Frames[point][Frame.Origin(0)];
        double spread = Spread(point, weighting, regressor) + (regressor > 0 ? Precision.FaintVariance : ulp * ulp);
        return !(magnitude <= MostCancellation * spread * PointWeight(point, weighting));

        // An origin that misses a floor by ū costs the slope ε·ū·range/spread. Its move stands in for the range.
        double Move(int cell) =>
            _cells.Frames[cell][Frame.Origin(regressor)] - _summary.Pivot[0][Frame.Origin(regressor)];
    });

    private bool ResidualsCancel(int point)
    {
        SolutionIndex at = _layout.Solution;
        for (int i = 0; i < _summary.Layout.CancellationChecks.Count; i++)
        {
            CancellationCheck check = _summary.Layout.CancellationChecks[i];
            ReadOnlySpan<double> solution = _fit.Solution(point);
            if (solution[at.SingularRegressor(check.Response)] >= 0)
            {
                continue;
            }

            double floor = Math.Pow(solution[at.RoundingVariance(check.Response)], check.Order / 2);
            double allowed = check.Order == 2
                ? MostCancellation * (solution[at.Variance(check.Response)] + floor)
                : MostMomentCancellation * (solution[at.Moment(check.Response, check.Order)] + floor);
            double magnitude = Weighted(cell =>
                check.Magnitude(Totals(cell), _cells.Frames[cell], _fit.Frames[point])
                + _summary.Cells[cell].Cancelled[i]);
            if (!(magnitude <= allowed * PointWeight(point, check.Weighting)))
            {
                return true;
            }
        }

        return false;
    }

    /// <summary>
    /// Above degree 1, a cell's polynomial also stands for powers of the offset. Those vary on the spread of the rows,
    /// which in a very wide kernel is far less than its width. The error goes as the sixth power of a cell's span. It
    /// grows with the curve's departure from the line, which cancels, and about a hundredfold with each further moment.
    /// </summary>
    private bool PowersAreRough(int point, int response)
    {
        ReadOnlySpan<double> solution = _fit.Solution(point);
        SolutionIndex at = _layout.Solution;
        double ratio = solution[at.Variance(response)] / solution[at.Reported.Variance(response)];
        double bend = double.IsFinite(ratio) ? Math.Max(0, ratio - 1) : 0;
        double gain = Math.Max(1 + bend, Math.Pow(bend, at.Order / 2.0) * Math.Pow(100, at.Order - 4));
        (int weighting, int weight) = (_layout.Weighting(response), Place(_layout.Weighting(response)));
        double spread = Spread(point, weighting, 0);
        return solution[at.Reported.SingularRegressor(response)] < 0
            && gain * Weighted(cell => Totals(cell)[weight] * Math.Pow(Span(cell) * Span(cell) / spread, 3))
                > MostRoughness * PointWeight(point, weighting);
    }

    /// <summary>Weighs the error of each cell's polynomial by its share of Σv, Σv², Σw and Σw·u².</summary>
    private bool KernelIsRough(int point)
    {
        if (_layout.Window != Window.Gaussian)
        {
            return false;
        }

        Monomial squared = _layout.Sums[_layout.Table[_layout.Index.SquaredWeight(0)]].Without(Variables.Kernel);
        int square = _summary.Layout.Sums.Find(squared);
        return _weightings.Append(0).Any(WeightIsRough) || SpreadIsRough(point, 0)
            || Weighted(cell => _kernel[cell] * KernelError(point, cell, Math.Sqrt(2)) * Totals(cell)[square])
                > MostSquaredKernelError * WindowOf(point).Sum(_layout.Index.SquaredWeight(0));

        bool WeightIsRough(int weighting)
        {
            int weight = Place(weighting);
            return Weighted(cell => KernelError(point, cell) * Totals(cell)[weight])
                > MostKernelError * PointWeight(point, weighting);
        }
    }

    /// <summary>
    /// Where a column is constant near a point, its spread, scatter and moments come from far cells, on which the
    /// polynomial is at its worst. This weighs each cell's error by its share of those.
    /// </summary>
    private bool FarRowsDecide(int point) => _layout.Window == Window.Gaussian
        && (Enumerable.Range(1, _layout.Model.Regressors - 1).Any(a => SpreadIsRough(point, a))
            || _summary.Layout.CancellationChecks.Any(check => MomentIsRough(point, check)));

    private bool SpreadIsRough(int point, int regressor) => _weightings.Any(weighting =>
    {
        int weight = Place(weighting), first = Place(weighting, regressor, 1), square = Place(weighting, regressor, 2);
        double origin = _fit.Frames[point][Frame.Origin(regressor)], spread = Spread(point, weighting, regressor);
        return (regressor == 0 || spread > Precision.FaintVariance / 2)
            && Weighted(cell => KernelError(point, cell) * Squares(cell))
                > MostKernelError * spread * PointWeight(point, weighting);

        double Squares(int cell)
        {
            double shift = _cells.Frames[cell][regressor == 0 ? Frame.Low : Frame.Origin(regressor)] - origin;
            return Math.Abs(Totals(cell)[weight] * shift * shift
                + (regressor == 0 ? 0 : 2 * shift * Totals(cell)[first] + Totals(cell)[square]));
        }
    });

    private bool MomentIsRough(int point, CancellationCheck check)
    {
        SolutionIndex at = _layout.Solution;
        ReadOnlySpan<double> solution = _fit.Solution(point);
        double variance = solution[at.Variance(check.Response)], scatter = Math.Sqrt(variance);
        double allowed = check.Order == 2
            ? MostVarianceKernelError * scatter * Math.Max(scatter, LeastJudgedScatter)
            : MostMomentKernelError * solution[at.Moment(check.Response, check.Order)];
        return variance > solution[at.RoundingVariance(check.Response)]
            && Weighted(cell => KernelError(point, cell) * Contribution(cell))
                > allowed * PointWeight(point, check.Weighting);

        double Contribution(int cell) => check.Contribution(Totals(cell), _cells.Frames[cell], _fit.Frames[point]);
    }

    /// <summary>The relative error of k on a cell, or of k² at a sharpness of √2, and 1 where k is cut.</summary>
    private double KernelError(int point, int cell, double sharpness = 1)
    {
        double width = _fit.Frames[point][Frame.Width];
        double low = _cells.Frames[cell][Frame.Low] - _fit.Frames[point][Frame.Scale];
        return Weights.At(Window.Gaussian, Math.Max(-low, low + Span(cell)), width) > 0
            ? KernelPolynomial.Error(sharpness * low / width, sharpness * Span(cell) / width)
            : 1;
    }
}
