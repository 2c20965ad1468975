using KllrGpu.Results;
using KllrGpu.Rows;

namespace KllrGpu;

/// <summary>Every quantity of a fit, as curves over one grid.</summary>
/// <remarks>Where a method takes a response <c>y</c>, null means the first.</remarks>
public sealed class FitResult
{
    internal FitResult(FitOptions options, FitRun run, Lines lines) => (Options, Run, Lines) = (options, run, lines);

    /// <summary>The options as they were given.</summary>
    public FitOptions Options { get; }

    /// <summary>The rows that were used, and what <c>Auto</c> chose.</summary>
    public FitRun Run { get; }

    /// <summary>The name of the subset, such as <c>z from 0.1 to 0.5</c>, or null without a split.</summary>
    public string? Subset { get; internal init; }

    /// <summary>
    /// The exact edges of the subset: equal for a distinct number, and infinite at an open end. The subset of a text or
    /// a file has none.
    /// </summary>
    public (double Low, double High)? SubsetRange { get; internal init; }

    /// <summary>The distribution of each response's normalized residuals, if an analysis asked for them.</summary>
    public IReadOnlyList<ResidualDistribution> Distributions { get; internal set; } = [];

    /// <summary>The grid points.</summary>
    public IReadOnlyList<double> Scales { get; internal init; } = [];

    /// <summary>The kernel's width at each grid point.</summary>
    public IReadOnlyList<double> Widths { get; internal init; } = [];

    /// <summary>The degree of the local polynomial in the scale.</summary>
    public int Degree => Options.FittedDegree;

    /// <summary>All curves: those of each response, of each pair, any quantiles, and the counts of rows.</summary>
    public IReadOnlyList<Curve> Curves { get; internal set; } = [];

    /// <summary>Sentences for the user, each naming some points or rows, the cause, and what to change.</summary>
    public IReadOnlyList<string> Warnings
    {
        get => [.. Findings.Select(finding => finding.Text)];
        internal init => Findings = [.. value.Select(text => new Warning(text))];
    }

    /// <inheritdoc cref="Quantity.EffectiveRows"/>
    public Curve EffectiveRows => Curves[^2];

    /// <inheritdoc cref="Quantity.KishRows"/>
    public Curve KishRows => Curves[^1];

    /// <summary>The warnings, in the form in which those of several fits are merged.</summary>
    internal IReadOnlyList<Warning> Findings { get; set; } = [];

    internal Lines Lines { get; }

    /// <summary>The lines by which rows were clipped, if they were.</summary>
    internal Lines? UnclippedLines { get; init; }

    /// <inheritdoc cref="Quantity.Mean"/>
    public Curve Mean(string? y = null) => Find(Quantity.Mean, y);

    /// <inheritdoc cref="Quantity.Intercept"/>
    public Curve Intercept(string? y = null) => Find(Quantity.Intercept, y);

    /// <summary>The slope of a response along a regressor <paramref name="x"/>, by default the scale.</summary>
    public Curve Slope(string? y = null, string? x = null) => Find(Quantity.Slope, y, x ?? Options.X[0]);

    /// <inheritdoc cref="Quantity.Curvature"/>
    public Curve Curvature(string? y = null) => Find(Quantity.Curvature, y);

    /// <inheritdoc cref="Quantity.Scatter"/>
    public Curve Scatter(string? y = null) => Find(Quantity.Scatter, y);

    /// <inheritdoc cref="Quantity.Skewness"/>
    public Curve Skewness(string? y = null) => Find(Quantity.Skewness, y);

    /// <inheritdoc cref="Quantity.Kurtosis"/>
    public Curve Kurtosis(string? y = null) => Find(Quantity.Kurtosis, y);

    /// <inheritdoc cref="Quantity.Moment"/>
    public Curve Moment(int order, string? y = null) => Find(Quantity.Moment, y, order: order);

    /// <summary>The response below which a share of the population lies, such as 0.5 for the median.</summary>
    public Curve Quantile(double probability, string? y = null) => FindQuantile(Quantity.Quantile, probability, y);

    /// <summary>The slope of that quantile along the scale.</summary>
    public Curve QuantileSlope(double probability, string? y = null) =>
        FindQuantile(Quantity.QuantileSlope, probability, y);

    /// <inheritdoc cref="Quantity.Covariance"/>
    public Curve Covariance(string y, string other) => FindPair(Quantity.Covariance, y, other);

    /// <inheritdoc cref="Quantity.Correlation"/>
    public Curve Correlation(string y, string other) => FindPair(Quantity.Correlation, y, other);

    /// <summary>The scatter in the scale at a fixed response, or with null at all of them together.</summary>
    public Curve ProxyScatter(string? y = null) =>
        Search(Quantity.ProxyScatter, y, null, null) ?? Find(Quantity.ProxyScatter, y);

    /// <summary>
    /// Each row's normalized residual (y − line)/scatter, with the line and the scatter interpolated linearly between
    /// grid points. A row outside the grid, filtered out, or with a missing value gets NaN and keeps its place.
    /// </summary>
    /// <param name="rows">Any catalog with the fit's regressors and responses.</param>
    /// <param name="cancellation">Stops the reading.</param>
    /// <returns>One array for each response.</returns>
    public double[][] Residuals(Catalog rows, CancellationToken cancellation = default) =>
        RowMap.Residuals(RowMap.Reading(Options.X, Options.Y), [Lines], null).Load(rows, cancellation);

    /// <summary>Whether each row has a normalized residual beyond a limit, in any response.</summary>
    /// <param name="rows">Any catalog with the fit's regressors and responses.</param>
    /// <param name="sigma">The limit.</param>
    /// <param name="cancellation">Stops the reading.</param>
    public bool[] Outliers(Catalog rows, double sigma, CancellationToken cancellation = default) =>
        sigma > 0
            ? Mask(Lines, rows, sigma, cancellation)
            : throw new OptionException(nameof(sigma), "The limit on residuals must be above 0.");

    /// <summary>Whether <see cref="FitOptions.Clip"/> rejects each row, by its residuals from the fit before.</summary>
    /// <param name="rows">The rows that were fitted. A subset's fit also judges any rows of other subsets.</param>
    /// <param name="cancellation">Stops the reading.</param>
    public bool[] Clipped(Catalog rows, CancellationToken cancellation = default) =>
        Mask(UnclippedLines ?? Lines, rows, Options.Clip ?? double.PositiveInfinity, cancellation);

    /// <summary>The mean and the scatter of a response for new rows, or NaN outside the grid.</summary>
    /// <param name="rows">Any catalog with the fit's regressors.</param>
    /// <param name="y">The response.</param>
    /// <param name="cancellation">Stops the reading.</param>
    /// <returns>A value of each per row. The scatter is multiplied by any scatter factor, as its curve is.</returns>
    public (double[] Mean, double[] Scatter) Predict(
        Catalog rows, string? y = null, CancellationToken cancellation = default)
    {
        int response = Options.Y.ToList().IndexOf(Mean(y).Y!);
        double[][] both = new RowMap(RowMap.Reading(Options.X, []), 2, MeanOrScatter).Load(rows, cancellation);
        return (both[0], both[1]);

        void MeanOrScatter(RowBatch block, int output, Span<double> values)
        {
            for (int row = 0; row < block.Count; row++)
            {
                (double mean, double scatter) = Lines[response].At(block.View(row));
                values[row] = output == 0 ? mean : scatter * Options.ScatterFactor;
            }
        }
    }

    private bool[] Mask(Lines lines, Catalog rows, double sigma, CancellationToken cancellation)
    {
        var map = new RowMap(RowMap.Reading(Options.X, Options.Y), 1, (block, _, values) =>
        {
            for (int row = 0; row < block.Count; row++)
            {
                values[row] = lines.IsOutlier(block.View(row), sigma) ? 1 : 0;
            }
        });
        return Array.ConvertAll(map.Load(rows, cancellation)[0], value => value == 1);
    }

    /// <summary>It allows for rounding, so that 1 − 0.84 finds 0.16.</summary>
    private Curve FindQuantile(Quantity quantity, double probability, string? y)
    {
        y = Mean(y).Y;
        string held =
            string.Join(", ", (Options.Quantiles ?? []).Select(each => FormattableString.Invariant($"{each}")));
        return Curves.FirstOrDefault(curve =>
                curve.Quantity == quantity && curve.Y == y && Math.Abs(curve.Probability!.Value - probability) < 1e-12)
            ?? throw new OptionException(
                null,
                FormattableString.Invariant($"The fit has no quantile {probability}. ")
                + (held is "" ? "Quantiles are measured only on request." : $"It has {held}."));
    }

    private Curve FindPair(Quantity quantity, string y, string other) =>
        Search(quantity, other, y, null) ?? Find(quantity, y, other);

    private Curve Find(Quantity quantity, string? y, string? other = null, int? order = null)
    {
        y ??= Options.Y[0];
        if (Search(quantity, y, other, order) is { } curve)
        {
            return curve;
        }

        string partner = other is null ? "" : $" with '{other}'";
        throw new OptionException(
            null,
            $"The fit has no {quantity}{order} of '{y}'{partner}. Its responses are {string.Join(", ", Options.Y)}, "
            + "and curvatures, moments and proxies are measured only on request.");
    }

    private Curve? Search(Quantity quantity, string? y, string? other, int? order) => Curves.FirstOrDefault(
        curve => curve.Quantity == quantity && curve.Y == y && curve.Other == other && curve.Order == order);
}
