using static System.FormattableString;

namespace KllrGpu;

/// <summary>Refuses options that make no sense, or that pass a limit.</summary>
internal static class OptionRules
{
    public static void Check(FitOptions options, AnalysisOptions? analysis = null)
    {
        ArgumentNullException.ThrowIfNull(options);
        CheckColumns(options);
        CheckGrid(options);
        CheckChoices(options);
        CheckRefinements(options);
        CheckQuantiles(options);
        CheckDegree(options, analysis ?? new());
        CheckAnalysis(options, analysis ?? new());
        Within(nameof(options.MomentOrder), "The order of moments", options.MomentOrder ?? 2, 2, 100);
        Within(nameof(options.Bootstrap), "The number of realizations", options.Bootstrap, 0, 100_000);
        Within(nameof(options.Threads), "The number of threads", options.Threads ?? 1, 1, 4096);
        Require(options.Memory is not <= 0, nameof(options.Memory), "The memory must be above 0.");
        (double lower, double upper) = options.Percentiles;
        Require(
            lower >= 0 && lower < upper && upper <= 100, nameof(options.Percentiles),
            Invariant($"The percentiles must rise, from 0 to 100 at most, but are {lower} and {upper}."));
    }

    /// <summary>Refuses for a stored summary what only the rows themselves can give.</summary>
    public static void RequireSummarizable(FitOptions options)
    {
        Lacks(options.Clip is not null, nameof(options.Clip), "the rows, which clipping needs");
        Lacks(options.Cluster is not null, nameof(options.Cluster), "the rows, which resampling clusters needs");
        Lacks(options.Quantiles is not null, nameof(options.Quantiles), "the rows, which quantiles need");
        Lacks(options.Trim is not null, nameof(options.Trim), "the rows, which trimming counts. Give a range");
        Lacks(options.AutoWidth, nameof(options.AutoWidth), "the rows, from which a width is chosen");
        Lacks(
            options.EffectiveRows is not null, nameof(options.EffectiveRows), "the rows, from which widths are chosen");
    }

    public static void Lacks(bool lacks, string option, string what) =>
        Require(!lacks, option, $"The summary does not hold {what}.");

    private static void CheckColumns(FitOptions options)
    {
        Within(nameof(options.X), "The number of regressors", options.X?.Count ?? 0, 1, 16);
        Within(nameof(options.Y), "The number of responses", options.Y?.Count ?? 0, 1, 32);
        Require(!options.X!.Any(string.IsNullOrWhiteSpace), nameof(options.X), "A regressor has no name.");
        Require(!options.Y!.Any(string.IsNullOrWhiteSpace), nameof(options.Y), "A response has no name.");
        var seen = new HashSet<string>();
        foreach (string response in options.Y!)
        {
            Require(seen.Add(response), nameof(options.Y), $"The response '{response}' is named twice.");
        }

        Require(
            options.YErrors is null || options.YErrors.Count == options.Y.Count, nameof(options.YErrors),
            $"Each of the {options.Y.Count} responses needs its own entry among the errors, but there are "
            + $"{options.YErrors?.Count}.");
    }

    private static void CheckGrid(FitOptions options)
    {
        int points = options.PointCount;
        string source = options.Grid is not null ? nameof(options.Grid)
            : options.Bins is null ? nameof(options.Widths)
            : nameof(options.Bins);
        Within(source, "The number of grid points", points, 1, 10_000);
        Require(
            options.Grid is null || (options.Bins is null && options.Range is null), nameof(options.Grid),
            "Give either the grid points, or their number and range.");
        Require(options.Trim is not < 1, nameof(options.Trim), "The ends are counted from 1, the outermost row.");
        Require(
            options.Trim is null || (options.Grid is null && options.Range is null), nameof(options.Trim),
            "This sets the ends of the grid, so it cannot be combined with a range or with grid points.");
        foreach (double scale in options.Grid ?? [])
        {
            Require(double.IsFinite(scale), nameof(options.Grid), "Every grid point must be a finite number.");
        }

        if (options.Range is (double low, double high))
        {
            Require(
                double.IsFinite(low) && double.IsFinite(high) && (low < high || (low == high && points == 1)),
                nameof(options.Range), Invariant($"The range must be finite and rise, but is {low} to {high}."));
        }

        Require(
            options.Widths is null || options.Widths.Count == points, nameof(options.Widths),
            $"There must be one width for each of the {points} grid points, but there are {options.Widths?.Count}.");
        foreach (double width in options.Widths ?? [options.Width])
        {
            Positive(options.Widths is null ? nameof(options.Width) : nameof(options.Widths), "A width", width);
        }
    }

    private static void CheckRefinements(FitOptions options)
    {
        Positive(nameof(options.Clip), "The limit on residuals", options.Clip ?? 1);
        Positive(nameof(options.ScatterFactor), "The factor", options.ScatterFactor);
        Require(
            options.EffectiveRows is null or (>= 1 and < double.PositiveInfinity), nameof(options.EffectiveRows),
            "n_eff must be finite, and at least 1.");
        Require(
            !options.NoiseCorrected || (options.Y.Count > 1 && (options.YErrors ?? []).Any(name => name is not null)),
            nameof(options.NoiseCorrected), "Correcting correlations needs several responses, and errors for some.");
        Require(
            !options.Simultaneous || options.Bootstrap > 0, nameof(options.Simultaneous), "Bands need realizations.");
    }

    private static void CheckQuantiles(FitOptions options)
    {
        const string Option = nameof(options.Quantiles);
        if (options.Quantiles is not { } quantiles)
        {
            return;
        }

        Within(Option, "The number of quantiles", quantiles.Count, 1, 99);
        if (quantiles.Any(value => value > 1) && quantiles.All(value => value is > 0 and < 100))
        {
            IEnumerable<string> meant = quantiles.Select(percent => Invariant($"{percent / 100:0.##########}"));
            throw new OptionException(
                Option, $"Quantiles are fractions, not percentages. You probably mean {string.Join(' ', meant)}.");
        }

        foreach (double value in quantiles)
        {
            Require(
                value is >= 0.0001 and <= 0.9999, Option,
                Invariant($"A quantile must be from 0.0001 to 0.9999, not {value}."));
        }

        Require(quantiles.Distinct().Count() == quantiles.Count, Option, "A quantile is given twice.");
        Require(
            options.X.Count == 1, Option,
            "Quantiles describe the population along the scale alone, so there can be no other regressor. To hold "
            + "another column fixed, split on it.");
    }

    private static void CheckDegree(FitOptions options, AnalysisOptions analysis)
    {
        Within(nameof(options.Degree), "The degree", options.FittedDegree, 1, 3);
        Require(
            options.FittedDegree == 1 || options.HighestMoment <= 8, nameof(options.MomentOrder),
            "Above degree 1, moments go up to the eighth, since higher ones would lose their digits.");
        Positive(nameof(options.MaxWidth), "A width", options.MaxWidth ?? 1);
        Require(options.Debias || options.MaxWidth is null, nameof(options.MaxWidth), "Only debiasing takes a cap.");
        Require(
            !options.Debias || options.FittedDegree == 3, nameof(options.Degree),
            "Debiasing fits a cubic, since no width would leave a lower degree both unbiased and precise.");
        Require(
            !options.Debias
                || (options is { Widths: null, AutoWidth: false, EffectiveRows: null } && analysis.Sweep is null),
            nameof(options.Debias), "This chooses each point's width. Give one width at most, as a cap.");
    }

    private static void CheckAnalysis(FitOptions options, AnalysisOptions analysis)
    {
        bool[] rules =
        [
            options.Widths is not null, options.AutoWidth, options.EffectiveRows is not null,
            analysis.Sweep is not null,
        ];
        Require(
            rules.Count(given => given) <= 1, nameof(options.Width),
            "Give only one of: several widths, a width per point, an automatic width, and a target for n_eff.");
        if (analysis.Sweep is { } sweep)
        {
            CheckSweep(options, sweep);
        }

        if (analysis.Residuals is { Range: var (low, high) } histogram)
        {
            Within(nameof(analysis.Residuals), "The number of bins", histogram.Bins, 1, 10_000);
            Require(
                double.IsFinite(high - low) && low < high, nameof(analysis.Residuals),
                "The range must be finite and rise.");
        }

        if (analysis.Split is { } split)
        {
            CheckSplit(split);
        }
    }

    private static void CheckSweep(FitOptions options, IReadOnlyList<double> sweep)
    {
        const string Option = nameof(AnalysisOptions.Sweep);
        Within(Option, "The number of widths", sweep.Count, 1, 64);
        foreach (double width in sweep)
        {
            Positive(Option, "A width", width);
        }

        Require(sweep.Distinct().Count() == sweep.Count, Option, "A width is given twice.");
        Require(
            options.Clip is null, nameof(options.Clip),
            "Each width would reject other rows, so clipping cannot be combined with a sweep.");
    }

    private static void CheckSplit(Split split)
    {
        Require(!string.IsNullOrWhiteSpace(split.Column), nameof(Split), "The column has no name.");
        Known(split.Mode, nameof(SplitMode));
        Within(nameof(Split), "The number of subsets", split.Bins ?? split.Edges?.Count ?? 1, 1, Split.MostSubsets);
        Require(
            split.Bins is null || split.Edges is null, nameof(Split), "Give either a number of bins, or their edges.");
        Require(
            split is { Mode: not SplitMode.Files } or { Bins: null, Edges: null }, nameof(Split),
            "A split by files has one subset for each, so it takes no bins and no edges.");
        Require(
            split is not { Mode: SplitMode.Residuals, Bins: null, Edges: null }, nameof(Split),
            "Residuals have no distinct values. Give a number of bins, or their edges.");

        IReadOnlyList<double> edges = split.Edges ?? [];
        bool rise = edges.Zip(edges.Skip(1)).All(pair => pair.First < pair.Second);
        Require(edges.All(double.IsFinite) && rise, nameof(Split), "The edges must be finite and rise.");
    }

    private static void CheckChoices(FitOptions options)
    {
        Known(options.Kernel, nameof(options.Kernel));
        Known(options.ErrorWeighting, nameof(options.ErrorWeighting));
        Known(options.Method, nameof(options.Method));
        Known(options.Resampling, nameof(options.Resampling));
        Known(options.Backend, nameof(options.Backend));
        Require(
            options.Devices is null
                || (options.Backend != Backend.Cpu && options.Devices.Count > 0 && options.Devices.Min() >= 0),
            nameof(options.Devices), "Devices are numbered from 0, and the CPU backend has none.");
        Require(
            options is not { Method: Method.Direct, Resampling: Resampling.Grouped }, nameof(options.Resampling),
            "Grouped resampling works on a summary, so it cannot be combined with the direct method.");
    }

    private static void Positive(string option, string subject, double value) => Require(
        double.IsNormal(value) && value > 0, option, Invariant($"{subject} must be finite and above 0, not {value}."));

    private static void Known(Enum choice, string option) =>
        Require(Enum.IsDefined(choice.GetType(), choice), option, $"There is no such {option}: {choice}.");

    private static void Within(string option, string subject, int value, int least, int most) => Require(
        value >= least && value <= most, option,
        Invariant($"{subject} must be from {least} to {most:N0}, not {value}."));

    private static void Require(bool holds, string option, string message)
    {
        if (!holds)
        {
            throw new OptionException(option, message);
        }
    }
}
