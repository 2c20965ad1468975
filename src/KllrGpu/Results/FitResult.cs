namespace KllrGpu;

/// <summary>Every quantity of a fit, as curves over one grid.</summary>
/// <remarks>Where a method takes a response <c>y</c>, null means the first.</remarks>
public sealed class FitResult
{
    internal FitResult(FitOptions options, FitRun run) => (Options, Run) = (options, run);

    /// <summary>The options as they were given.</summary>
    public FitOptions Options { get; }

    /// <summary>The rows that were used, and what <c>Auto</c> chose.</summary>
    public FitRun Run { get; }

    /// <summary>The grid points.</summary>
    public IReadOnlyList<double> Scales { get; internal init; } = [];

    /// <summary>The kernel's width at each grid point.</summary>
    public IReadOnlyList<double> Widths { get; internal init; } = [];

    /// <summary>All curves: those of each response, then those of each pair, then the counts of rows.</summary>
    public IReadOnlyList<Curve> Curves { get; internal init; } = [];

    /// <summary>Sentences for the user, each naming some points or rows, the cause, and what to change.</summary>
    public IReadOnlyList<string> Warnings { get; internal init; } = [];

    /// <inheritdoc cref="Quantity.EffectiveRows"/>
    public Curve EffectiveRows => Curves[^2];

    /// <inheritdoc cref="Quantity.KishRows"/>
    public Curve KishRows => Curves[^1];

    /// <inheritdoc cref="Quantity.Mean"/>
    public Curve Mean(string? y = null) => Find(Quantity.Mean, y);

    /// <inheritdoc cref="Quantity.Intercept"/>
    public Curve Intercept(string? y = null) => Find(Quantity.Intercept, y);

    /// <summary>The slope of a response along a regressor <paramref name="x"/>, by default the scale.</summary>
    public Curve Slope(string? y = null, string? x = null) => Find(Quantity.Slope, y, x ?? Options.X[0]);

    /// <inheritdoc cref="Quantity.Scatter"/>
    public Curve Scatter(string? y = null) => Find(Quantity.Scatter, y);

    /// <inheritdoc cref="Quantity.Skewness"/>
    public Curve Skewness(string? y = null) => Find(Quantity.Skewness, y);

    /// <inheritdoc cref="Quantity.Kurtosis"/>
    public Curve Kurtosis(string? y = null) => Find(Quantity.Kurtosis, y);

    /// <inheritdoc cref="Quantity.Moment"/>
    public Curve Moment(int order, string? y = null) => Find(Quantity.Moment, y, order: order);

    /// <inheritdoc cref="Quantity.Covariance"/>
    public Curve Covariance(string y, string other) => FindPair(Quantity.Covariance, y, other);

    /// <inheritdoc cref="Quantity.Correlation"/>
    public Curve Correlation(string y, string other) => FindPair(Quantity.Correlation, y, other);

    private Curve FindPair(Quantity quantity, string y, string other) =>
        Search(quantity, other, y, null) ?? Find(quantity, y, other);

    private Curve Find(Quantity quantity, string? y, string? other = null, int? order = null) =>
        Search(quantity, y ??= Options.Y[0], other, order) ?? throw new OptionException(
            null,
            $"The fit has no {quantity}{order} of '{y}'{(other is null ? "" : $" with '{other}'")}. Its responses are "
            + $"{string.Join(", ", Options.Y)}, and moments are measured only on request.");

    private Curve? Search(Quantity quantity, string y, string? other, int? order) => Curves.FirstOrDefault(
        curve => curve.Quantity == quantity && curve.Y == y && curve.Other == other && curve.Order == order);
}

/// <summary>How a fit was made.</summary>
public sealed class FitRun
{
    internal FitRun()
    {
    }

    /// <summary>The rows of the catalog.</summary>
    public long RowsRead { get; internal init; }

    /// <summary>The rows that passed any filter, have no missing value, and have a weight above 0.</summary>
    public long RowsUsed { get; internal init; }

    /// <summary>The rows that were dropped for a NaN, infinite or missing value.</summary>
    public long RowsDropped { get; internal init; }

    /// <summary>The number of such values in each column in use.</summary>
    public IReadOnlyDictionary<string, long> Missing { get; internal init; } = new Dictionary<string, long>();

    /// <summary>Direct or summary.</summary>
    public Method Method { get; internal init; }

    /// <summary>Poisson or grouped, or null without a bootstrap.</summary>
    public Resampling? Resampling { get; internal init; }

    /// <summary>The backend that ran the bootstrap, or the fit if there was none.</summary>
    public Backend Backend { get; internal init; }

    /// <summary>That backend's hardware, in words.</summary>
    public string Device { get; internal init; } = "";
}
