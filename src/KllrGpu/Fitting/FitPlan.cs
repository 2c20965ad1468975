using KllrGpu.Results;
using KllrGpu.Rows;
using KllrGpu.Summaries;
using KllrGpu.Sums;

namespace KllrGpu.Fitting;

/// <summary>
/// What has been settled about one fit. The columns, sums and curves follow from the options. Later steps settle the
/// grid, the widths and the method, each in a copy of the plan, so the options stay as the user gave them.
/// </summary>
internal sealed record FitPlan
{
    /// <summary>A summary gives its own <paramref name="layout"/>, which may hold more than the options need.</summary>
    /// <exception cref="OptionException">The options make no sense, or pass a limit.</exception>
    public FitPlan(FitOptions options, AnalysisOptions? analysis = null, SumLayout? layout = null)
    {
        OptionRules.Check(options, analysis);
        (Options, Analysis) = (options, analysis ?? new());
        string[] errors = [.. (options.YErrors ?? []).OfType<string>().Distinct()];
        int errorPower = options.ErrorWeighting == ErrorWeighting.InverseVariance ? 2 : 1;
        int weights = options.Weight is null ? 0 : 1;
        var model = new Model(options.X.Count, options.Y.Count, errors.Length, weights, errorPower);
        string?[] names = [.. options.X, .. options.Y, .. errors, options.Weight];
        Columns = new RowColumns(model, [.. names.OfType<string>()]).Grouped(options.Cluster, Analysis.Split);

        int[] weightings = [.. options.Y.Select((_, j) => 1 + Array.IndexOf(errors, options.YErrors?[j]))];
        Window window = options.Kernel == Kernel.TopHat ? Window.TopHat : Window.Gaussian;
        Layout = layout ?? new SumLayout(
            model, window, weightings, options.HighestMoment, options.NoiseCorrected, options.FittedDegree);
        if (Layout.Index is { Degree: > 1, Truncated: not 0 })
        {
            throw new OptionException(
                nameof(options.Moments), "Above degree 1, such moments need too many sums for so many regressors.");
        }

        Curves = CurveKey.For(options, Layout.Solution.Reported);
        Grid = Grid.Given(options)?.Swept(Analysis.Sweep);
    }

    public FitOptions Options { get; }

    public AnalysisOptions Analysis { get; }

    public RowColumns Columns { get; }

    public SumLayout Layout { get; }

    public IReadOnlyList<CurveKey> Curves { get; }

    /// <summary>
    /// The points and their widths, or null while they depend on the range of the rows. A sweep is one fit, of the
    /// points repeated at each width.
    /// </summary>
    public Grid? Grid { get; init; }

    /// <summary>For each point of a debiased fit, the bias that remains.</summary>
    public IReadOnlyList<RemainingBias>? Biases { get; init; }

    /// <summary>A summary that an earlier step made of these rows, and that may spare the fit its reading.</summary>
    public CellSummary? Summary { get; init; }

    /// <summary>Direct or summary, once that is settled.</summary>
    public Method Method { get; init; }

    /// <summary>Poisson or grouped, once that is settled.</summary>
    public Resampling Resampling { get; init; }

    /// <summary>What the user should know of these decisions.</summary>
    public IReadOnlyList<string> Warnings { get; private init; } = [];

    public double NarrowestWidth => Grid?.Widths.Min() ?? Analysis.Sweep?.Min() ?? Options.NarrowestWidth;

    public int Points => Options.PointCount * (Analysis.Sweep?.Count ?? 1);

    public FitPlan Warned(params IEnumerable<string> warnings) => this with { Warnings = [.. Warnings, .. warnings] };

    /// <summary>The plan with its grid, which ends at these scales unless it was settled before.</summary>
    public FitPlan Between(double low, double high) =>
        this with { Grid = Grid ?? Grid.Over(Options, low, high).Swept(Analysis.Sweep) };

    /// <summary>The same for the range of some rows, which are counted only if need be.</summary>
    public async Task<FitPlan> Over(RowSource rows) =>
        Grid is null && await rows.Count() is var tally ? Between(tally.Low, tally.High) : this;

    /// <exception cref="CatalogException">There is no row to fit.</exception>
    public void RequireRows(RowTally tally)
    {
        if (tally.Used == 0)
        {
            throw new CatalogException(
                tally.Read == 0 ? "There are no usable rows: the catalog is empty."
                : tally.Dropped == 0 ? $"There are no usable rows: all {tally.Read} are filtered out or have weight 0."
                : $"There are no usable rows among {tally.Read}. {RowAdvice.Dropped(Columns, tally)}");
        }
    }
}
