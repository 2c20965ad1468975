using System.CommandLine;
using KllrGpu.Cli.Output;

namespace KllrGpu.Cli.Parsing;

/// <summary>The flags that make a <see cref="FitOptions"/>.</summary>
internal sealed class FitFlags
{
    private readonly Flag _x = new("--x", "COL...", "The regressors. The first is the scale.", 1, Flag.Many);
    private readonly Flag _y = new("--y", "COL...", "The responses.", 1, Flag.Many);
    private readonly Flag _errors = new("--y-err", "COL...", "The errors of each response, or 'none'.", 1, Flag.Many);
    private readonly Flag _errorWeighting = new(
        "--error-weighting", "inverse-error|inverse-variance", "Weigh rows by 1/e (the default) or by 1/e².");
    private readonly Flag _weight = new("--weight", "COL", "Row weights.");
    private readonly Flag _kernel = new("--kernel", "gaussian|tophat", "The kernel. Default: gaussian.");
    private readonly Flag _width = new(
        "--width", "L...|auto",
        "A Gaussian's standard deviation, or a top-hat's full width. Several make a sweep. Default: 0.2.",
        1, Flag.Many);
    private readonly Flag _effectiveRows = new("--n-eff", "N", "Choose the width at each point so that n_eff is N.");
    private readonly Flag _widths = new("--widths", "L...", "One width per grid point, not a sweep.", 1, Flag.Many);
    private readonly Flag _degree = new("--degree", "1|2|3", "The degree of the local polynomial. Default: 1, a line.");
    private readonly Option<bool> _debias = Flag.Switch(
        "--debias", "Fit cubics, at widths chosen so that bands cover the truth. Any --width caps them.");
    private readonly Flag _bins = new("--bins", "N", "Evenly spaced grid points, ends included. Default: 25.");
    private readonly Flag _range = new(
        "--range", "LO HI", "The ends of the grid. It cuts no rows. Default: those of the data.", 2, 2);
    private readonly Flag _trim = new(
        "--trim", "N", "End the grid at the Nth least and the Nth greatest scale. It cuts no rows.");
    private readonly Flag _grid = new("--grid", "X...", "The grid points themselves.", 1, Flag.Many);
    private readonly Flag _moments = new("--moments", "N", "Skewness and kurtosis; with N, also moments 2 to N.", 0);
    private readonly Flag _quantiles = new(
        "--quantiles", "Q...", "Fit these quantiles of the population, such as 0.16 0.5 0.84.", 1, Flag.Many);
    private readonly Flag _clip = new("--clip", "SIGMA", "Reject rows beyond this normalized residual, and fit again.");
    private readonly Option<bool> _proxy =
        Flag.Switch("--proxy", "Measure the scatter in the scale at fixed responses.");
    private readonly Option<bool> _noiseCorrected = Flag.Switch(
        "--noise-corrected", "Subtract errors from the variances in correlations. The result is biased.");
    private readonly Flag _scatterFactor = new(
        "--scatter-factor", "ln10|NUMBER", "Multiply scatters by this, and covariances by its square.");
    private readonly Option<bool> _simultaneous = Flag.Switch("--simultaneous", "Make bands hold over the whole grid.");
    private readonly Flag _cluster = new("--cluster", "COL", "Resample the groups that this column numbers, not rows.");
    private readonly Flag _bootstrap = new("--bootstrap", "B", "Realizations, or 0 for no bands. Default: 1000.");
    private readonly Flag _seed = new("--seed", "S", "The seed of the bootstrap. Default: 0.");
    private readonly Flag _percentiles = new("--percentiles", "LO HI", "The band. Default: 16 84.", 2, 2);
    private readonly Flag _resampling = new(
        "--resampling", "auto|poisson|grouped", "Resample rows, or groups of them, which costs almost nothing.");
    private readonly Flag _method = new(
        "--method", "auto|direct|summary", "Weigh every row at every point, or sum the rows once in narrow cells.");
    private readonly Flag _backend = new(
        "--backend", "auto|cpu|cuda|opencl|emulator", "The hardware. A named backend never falls back.");
    private readonly Flag _devices = new(
        "--device", "N...", "The GPUs to use together, as 'kllr devices' numbers them. Default: the fastest.",
        1, Flag.Many);
    private readonly Flag _threads = new("--threads", "N", "Default: one per core.");
    private readonly Flag _memory = new("--memory", "SIZE", "Work within this much, such as 8G, or refuse.");

    public (string Heading, Option[] Options)[] Groups =>
    [
        (Headings.Columns, [_x, _y, _errors, _errorWeighting, _weight]),
        (Headings.Rows, [_clip]),
        (Headings.Kernel, [_kernel, _width, _widths, _effectiveRows, _degree, _debias]),
        (Headings.Grid, [_bins, _range, _trim, _grid]),
        (Headings.Quantities, [_moments, _quantiles, _proxy, _noiseCorrected, _scatterFactor]),
        (Headings.Bands, [_bootstrap, _seed, _percentiles, _simultaneous, _cluster, _resampling]),
        (Headings.Running, [_method, _backend, _devices, _threads, _memory]),
    ];

    /// <summary>Those that mean something when the rows are read once, into a summary.</summary>
    public IEnumerable<(string Heading, Option[] Options)> OfSummaries => Groups.Select(group => (
        group.Heading,
        group.Options.Except([_effectiveRows, _debias, _trim, _quantiles, _clip, _cluster, _resampling, _method])
            .ToArray()));

    /// <summary>The bytes that the user allows any command, or null.</summary>
    public static long? Memory(Arguments arguments, Command command) =>
        command.Options.FirstOrDefault(option => option.Name == "--memory") is Flag flag ? arguments.Size(flag) : null;

    /// <summary>Warns of options that are valid, but are seldom what was meant.</summary>
    public void WarnOfSlips(Arguments arguments, FitOptions options, Terminal terminal)
    {
        if (arguments.Texts(_widths) is { } widths && options is { Grid: null, Bins: null })
        {
            string meant = widths.Length > 1 ? "a whole fit at each width" : "one width at every point";
            terminal.WarnOnce(
                "--widths gives each grid point a width of its own, so the grid has only "
                + $"{Words.Count(widths.Length, "point")}. For {meant}, write --width {string.Join(' ', widths)}. "
                + "If this is meant, give --grid or --bins too.");
        }
    }

    /// <summary>The options, and the widths of a sweep. A summary gives the defaults that it was made with.</summary>
    public (FitOptions Options, double[]? Sweep) Read(Arguments arguments, FitOptions? defaults = null)
    {
        Flag[] widthRules = [_width, _widths, _effectiveRows];
        if (widthRules.Where(arguments.Has).ToArray() is [var first, var second, ..])
        {
            throw new OptionException(second.Name, $"Give either this or {first.Name}.");
        }

        bool autoWidth = arguments.Is(_width, "auto"), debias = arguments.Has(_debias) || defaults?.Debias == true;
        double[]? widths = autoWidth ? null : arguments.Numbers(_width);
        defaults ??= new FitOptions { X = arguments.Required(_x), Y = arguments.Required(_y) };
        if (arguments.Has(_grid) || (defaults.Grid is not null && (arguments.Has(_bins) || arguments.Has(_range))))
        {
            defaults = defaults with { Grid = null, Bins = null, Range = null };
        }

        FitOptions options = defaults with
        {
            X = arguments.Texts(_x) ?? defaults.X,
            Y = arguments.Texts(_y) ?? defaults.Y,
            YErrors = arguments.Texts(_errors)?.Select(ErrorColumn).ToArray() ?? defaults.YErrors,
            ErrorWeighting = arguments.Choice(_errorWeighting, defaults.ErrorWeighting),
            Weight = arguments.Text(_weight) ?? defaults.Weight,
            Kernel = arguments.Choice(_kernel, defaults.Kernel),
            Width = (debias ? null : widths?[0]) ?? defaults.Width,
            AutoWidth = autoWidth,
            EffectiveRows = arguments.Number(_effectiveRows),
            Widths = arguments.Numbers(_widths) ?? (widths is null && !debias ? defaults.Widths : null),
            Degree = arguments.Count(_degree) ?? (debias ? null : defaults.Degree),
            Debias = debias,
            MaxWidth = debias ? widths?[0] ?? defaults.MaxWidth : null,
            Bins = arguments.Count(_bins) ?? defaults.Bins,
            Range = arguments.Pair(_range) ?? defaults.Range,
            Trim = arguments.Count(_trim),
            Grid = arguments.Numbers(_grid) ?? defaults.Grid,
            Moments = arguments.Has(_moments) || defaults.Moments,
            MomentOrder = arguments.Has(_moments) ? arguments.Count(_moments) : defaults.MomentOrder,
            Quantiles = arguments.Numbers(_quantiles),
            Clip = arguments.Number(_clip),
            Proxy = arguments.Has(_proxy) || defaults.Proxy,
            NoiseCorrected = arguments.Has(_noiseCorrected) || defaults.NoiseCorrected,
            ScatterFactor = arguments.Is(_scatterFactor, "ln10")
                ? Math.Log(10)
                : arguments.Number(_scatterFactor) ?? defaults.ScatterFactor,
            Simultaneous = arguments.Has(_simultaneous) || defaults.Simultaneous,
            Cluster = arguments.Text(_cluster),
            Bootstrap = arguments.Count(_bootstrap) ?? defaults.Bootstrap,
            Seed = arguments.Whole(_seed) ?? defaults.Seed,
            Percentiles = arguments.Pair(_percentiles) ?? defaults.Percentiles,
            Resampling = arguments.Choice<Resampling>(_resampling),
            Method = arguments.Choice<Method>(_method),
            Backend = arguments.Choice<Backend>(_backend),
            Devices = arguments.Numbers(_devices)?.Select(DeviceNumber).ToArray(),
            Threads = arguments.Count(_threads),
            Memory = arguments.Size(_memory),
        };
        return (options, widths?.Length > 1 ? widths : null);
    }

    private static string? ErrorColumn(string name) =>
        name.Equals("none", StringComparison.OrdinalIgnoreCase) ? null : name;

    /// <summary>A fraction becomes −1, which the rules for options refuse.</summary>
    private static int DeviceNumber(double number) => double.IsInteger(number) ? (int)number : -1;
}
