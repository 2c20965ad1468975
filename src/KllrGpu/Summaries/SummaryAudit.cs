using KllrGpu.Backends;
using KllrGpu.Fitting;
using KllrGpu.Kernels;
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

    public SummaryAudit(CellSummary summary, SummaryMethod method, PointFit fit, IBackend backend)
    {
        (_summary, _layout, _cells, _fit) = (summary, summary.Layout.Points, method.Totals, fit);
        _sums = method.Sum(backend, fit.Frames, Realizations.OnePerFrame);
        _kernel = new double[summary.Cells.Count];
        for (int point = 0; point < fit.Frames.Count; point++)
        {
            Flaw flaw = fit.IsEmpty(point) ? Flaw.None : Examine(point);
            if (flaw != Flaw.None)
            {
                FlawedPoints.Add(point);
            }

            if (flaw > Flaw)
            {
                (Flaw, Scale) = (flaw, fit.Frames[point][Frame.Scale]);
            }
        }
    }

    public List<int> FlawedPoints { get; } = [];

    public Flaw Flaw { get; }

    /// <summary>A grid point that has the flaw.</summary>
    public double Scale { get; }

    /// <summary>The factor by which the grouped bootstrap is short of pairs, or at most 1 if it is not.</summary>
    public double PairShortfall { get; private set; }

    /// <summary>What a user of the grouped bootstrap should know.</summary>
    public string[] Warnings => PairShortfall <= 1.25 ? [] :
    [
        "Some windows hold few groups, so the widths of their bands are uncertain by more than 5%. Poisson "
        + "resampling of the rows has no such limit.",
    ];

    /// <summary>The flaw, as the reason of a <see cref="SummaryRefusal"/>.</summary>
    public string Reason => FormattableString.Invariant($"at {Scale:G6} ") + Flaw switch
    {
        Flaw.Cancellation => "the scatter is so small beside the values that rounding would show",
        Flaw.WideCells => "its cells are too wide for the kernel, or for the spread of the rows",
        _ => "the regressors are so nearly collinear that rounding would show",
    };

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

        CountPairs(point);
        return solution[SolutionIndex.OutOfRange] > 0 ? Flaw.Cancellation
            : OffsetCancels(point, 0) || KernelIsRough(point) ? Flaw.WideCells
            : solution[SolutionIndex.Independence] < LeastIndependence ? Flaw.Collinearity
            : Enumerable.Range(1, _layout.Model.Regressors - 1).Any(a => OffsetCancels(point, a)) ? Flaw.Cancellation
            : ResidualsCancel(point) ? Flaw.Cancellation
            : Flaw.None;
    }

    private double PointSum(int point, int entry) => _sums[point * _layout.Sums.Count + _layout.Table[entry]];

    private double PointWeight(int point, int weighting) =>
        PointSum(point, _layout.Index.Product(weighting, SumIndex.One, SumIndex.One));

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

    private void CountPairs(int point)
    {
        int weight = _summary.Layout.Sums.Find(_layout.Weight(0));
        double total = PointWeight(point, 0);
        double concentration = Weighted(cell => _kernel[cell] * Math.Pow(Totals(cell)[weight] / total, 2));
        double wanted = Math.Min(WantedPairs, _fit.Solution(point)[SolutionIndex.KishRows] / 4);
        PairShortfall = double.MaxNumber(PairShortfall, wanted * concentration / (_summary.Groups / 2.0));
    }

    private bool OffsetCancels(int point, int regressor)
    {
        int weighting = _layout.Weighting(0);
        Monomial square = _layout.Weight(weighting).Times(new Variables(_layout.Model).Offset(regressor), 2);
        int place = _summary.Layout.Sums.Find(square);
        double width = _summary.Binning.Width;
        double magnitude = Weighted(
            cell => Totals(cell)[place] * (regressor > 0 ? 1 : Span(cell) > 0 ? width * width : 0));
        double ulp = Precision.Epsilon * _fit.Frames[point][Frame.Origin(regressor)];
        double spread = Math.Max(0, _fit.Solution(point)[_layout.Solution.Spread(regressor)]) + ulp * ulp;
        return !(magnitude <= MostCancellation * spread * PointWeight(point, weighting));
    }

    private bool ResidualsCancel(int point)
    {
        SolutionIndex at = _layout.Solution;
        for (int i = 0; i < _summary.Layout.Probes.Count; i++)
        {
            Probe probe = _summary.Layout.Probes[i];
            ReadOnlySpan<double> solution = _fit.Solution(point);
            if (solution[at.SingularRegressor(probe.Response)] >= 0)
            {
                continue;
            }

            double floor = Math.Pow(solution[at.RoundingVariance(probe.Response)], probe.Order / 2);
            double allowed = probe.Order == 2
                ? MostCancellation * (solution[at.Variance(probe.Response)] + floor)
                : MostMomentCancellation * (solution[at.Moment(probe.Response, probe.Order)] + floor);
            double magnitude = Weighted(cell =>
                probe.Magnitude(Totals(cell), _cells.Frames[cell], _fit.Frames[point])
                + _summary.Cells[cell].Cancelled[i]);
            if (!(magnitude <= allowed * PointWeight(point, probe.Weighting)))
            {
                return true;
            }
        }

        return false;
    }

    /// <summary>Weighs the error of each cell's polynomial by its share of Σv, Σv·u² and Σv².</summary>
    private bool KernelIsRough(int point)
    {
        if (_layout.Window != Window.Gaussian)
        {
            return false;
        }

        Monomial squared = _layout.Sums[_layout.Table[_layout.Index.SquaredWeight(0)]].Without(Variables.Kernel);
        int weight = _summary.Layout.Sums.Find(_layout.Weight(0)), square = _summary.Layout.Sums.Find(squared);
        double scale = _fit.Frames[point][Frame.Scale], width = _fit.Frames[point][Frame.Width];
        double origin = _fit.Frames[point][Frame.Origin(0)], total = PointWeight(point, 0);
        double spread = Math.Max(0, _fit.Solution(point)[_layout.Solution.Spread(0)]);
        return Weighted(cell => Error(cell, 1) * Totals(cell)[weight]) > MostKernelError * total
            || Weighted(cell => Error(cell, 1) * Totals(cell)[weight] * Math.Pow(Low(cell) - origin, 2))
                > MostKernelError * total * spread
            || Weighted(cell => _kernel[cell] * Error(cell, Math.Sqrt(2)) * Totals(cell)[square])
                > MostSquaredKernelError * PointSum(point, _layout.Index.SquaredWeight(0));

        double Low(int cell) => _cells.Frames[cell][Frame.Low];

        double Error(int cell, double sharpness) =>
            KernelPolynomial.Error(sharpness * (Low(cell) - scale) / width, sharpness * Span(cell) / width);
    }
}
