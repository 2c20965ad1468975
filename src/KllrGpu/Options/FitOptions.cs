using KllrGpu.Execution;

namespace KllrGpu;

/// <summary>What to fit, and how. Columns are named as the catalog names them.</summary>
public sealed record FitOptions
{
    /// <summary>The regressors, up to 16. The first is the scale, along which the kernel moves.</summary>
    public required IReadOnlyList<string> X { get; init; }

    /// <summary>The responses, up to 32. Each pair of them gets a covariance and a correlation.</summary>
    public required IReadOnlyList<string> Y { get; init; }

    /// <summary>The measurement errors: one column per response, or null for a response without.</summary>
    public IReadOnlyList<string?>? YErrors { get; init; }

    /// <summary>How errors enter the weights of the fit.</summary>
    public ErrorWeighting ErrorWeighting { get; init; }

    /// <summary>A column of row weights. A row of weight 0 is as if absent.</summary>
    public string? Weight { get; init; }

    /// <summary>The shape of the kernel.</summary>
    public Kernel Kernel { get; init; }

    /// <summary>The standard deviation of a Gaussian, or the full width of a top-hat, in units of the scale.</summary>
    public double Width { get; init; } = 0.2;

    /// <summary>One width per grid point, instead of <see cref="Width"/>.</summary>
    public IReadOnlyList<double>? Widths { get; init; }

    /// <summary>Chooses the one width whose predicted squared error of the mean is least.</summary>
    public bool AutoWidth { get; init; }

    /// <summary>Chooses the width at each grid point so that n_eff has this value.</summary>
    public double? EffectiveRows { get; init; }

    /// <summary>
    /// The degree of the local polynomial in the scale: 1, 2 or 3, and by default 1. Above 1, the scatter, covariances
    /// and moments are values at the grid point rather than averages over the window.
    /// </summary>
    public int? Degree { get; init; }

    /// <summary>
    /// Fits a cubic, with a width at each point that leaves its bias small beside its band. It replaces
    /// <see cref="Width"/>. The result's <see cref="FitResult.Widths"/> are those that it chose.
    /// </summary>
    public bool Debias { get; init; }

    /// <summary>The widest width that <see cref="Debias"/> may choose.</summary>
    public double? MaxWidth { get; init; }

    /// <summary>The number of evenly spaced grid points, ends included. By default 25, or one per width.</summary>
    public int? Bins { get; init; }

    /// <summary>The first and last grid point, by default those of the data. It cuts no rows.</summary>
    public (double Low, double High)? Range { get; init; }

    /// <summary>Ends the default grid at the Nth least and the Nth greatest scale. It cuts no rows.</summary>
    public int? Trim { get; init; }

    /// <summary>The grid points, up to 10,000, instead of <see cref="Bins"/> and <see cref="Range"/>.</summary>
    public IReadOnlyList<double>? Grid { get; init; }

    /// <summary>Whether to measure skewness and kurtosis.</summary>
    public bool Moments { get; init; }

    /// <summary>Measures the moments from the second to this one, and implies <see cref="Moments"/>.</summary>
    public int? MomentOrder { get; init; }

    /// <summary>
    /// Quantiles of each response to fit, such as 0.16, 0.5 and 0.84. They describe the population, whereas
    /// <see cref="Percentiles"/> bound a band of uncertainty. They need the scale to be the only regressor.
    /// </summary>
    public IReadOnlyList<double>? Quantiles { get; init; }

    /// <summary>Fits once, rejects the rows beyond this normalized residual in any response, and fits again.</summary>
    public double? Clip { get; init; }

    /// <summary>Whether to measure the scatter in the scale at fixed responses.</summary>
    public bool Proxy { get; init; }

    /// <summary>Subtracts the errors from the variances that correlations divide by. The result is biased.</summary>
    public bool NoiseCorrected { get; init; }

    /// <summary>Multiplies scatters, and its square covariances. ln 10 turns dex into natural logarithms.</summary>
    public double ScatterFactor { get; init; } = 1;

    /// <summary>The number of bootstrap realizations, up to 100,000. With 0 there are no bands.</summary>
    public int Bootstrap { get; init; } = 1000;

    /// <summary>With a row's place in the catalog, this alone decides its count in each realization.</summary>
    public long Seed { get; init; }

    /// <summary>The percentiles of the realizations that bound each band.</summary>
    public (double Lower, double Upper) Percentiles { get; init; } = (16, 84);

    /// <summary>Widens each band so that it holds over the whole grid at once.</summary>
    public bool Simultaneous { get; init; }

    /// <summary>A column that numbers groups of rows, such as sub-volumes. Each is resampled as a whole.</summary>
    public string? Cluster { get; init; }

    /// <summary>How realizations are drawn.</summary>
    public Resampling Resampling { get; init; }

    /// <summary>How the sums are taken. Both methods give the same numbers.</summary>
    public Method Method { get; init; }

    /// <summary>The hardware to run on. A named backend never falls back on another.</summary>
    public Backend Backend { get; init; }

    /// <summary>The backend's devices to use together, counted from 0. By default it is the fastest alone.</summary>
    public IReadOnlyList<int>? Devices { get; init; }

    /// <summary>The number of threads, by default one per core.</summary>
    public int? Threads { get; init; }

    /// <summary>The bytes that the fit may use, by default all of the machine's. A larger job is refused.</summary>
    public long? Memory { get; init; }

    /// <summary>Whether the result needs only its bands, so that each realization may go once it is counted.</summary>
    internal bool DropsRealizations { get; init; }

    /// <summary>The part of <see cref="Memory"/> that the process takes whatever it fits.</summary>
    internal long MemoryOverhead { get; init; }

    /// <summary>Keeps to Poisson counts while they take seconds. Only they are the same in fits of any width.</summary>
    internal bool PrefersPoisson { get; init; }

    /// <summary>Forces the CPU backend's vectors to 512, 256 or 128 bits, or to none with 64.</summary>
    internal int? VectorBits { get; init; }

    /// <summary>The devices to choose among, instead of all that the backend has.</summary>
    internal IReadOnlyList<DeviceInfo>? FoundDevices { get; init; }

    /// <summary>The processes that share the rows.</summary>
    internal Team? Team { get; init; }

    /// <summary>This process's place among those of its team on the same machine.</summary>
    internal int? LocalRank { get; init; }

    internal Checkpoint? Checkpoint { get; init; }

    /// <summary>The number of grid points, without any sweep.</summary>
    internal int PointCount => Grid?.Count ?? Bins ?? Widths?.Count ?? 25;

    internal int FittedDegree => Degree ?? (Debias ? 3 : 1);

    internal double NarrowestWidth => Widths?.Min() ?? Width;

    /// <summary>The highest moment that must be summed, or 0 for none.</summary>
    internal int HighestMoment => Moments || MomentOrder is not null ? Math.Max(4, MomentOrder ?? 0) : 0;

    /// <summary>The same lines and scatters, without anything that only costs time.</summary>
    internal FitOptions ValuesOnly() =>
        this with
        {
            Bootstrap = 0,
            Simultaneous = false,
            Moments = false,
            MomentOrder = null,
            Quantiles = null,
            Proxy = false,
            NoiseCorrected = false,
        };
}
