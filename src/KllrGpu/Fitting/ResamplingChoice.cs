using KllrGpu.Rows;

namespace KllrGpu.Fitting;

/// <summary>
/// Chooses between Poisson counts and groups. The size of the whole catalog decides, and never the hardware, so that
/// a seed gives the same bands everywhere.
/// </summary>
internal static class ResamplingChoice
{
    /// <summary>These many multiply-adds take two cores about as long as grouped realizations do.</summary>
    private const double QuickWork = 5e9;

    /// <summary>These take them a few seconds.</summary>
    private const double BearableWork = 2e11;

    /// <summary>Reading a row again and sorting it by cell costs as much as this many.</summary>
    private const double WorkOfSorting = 1000;

    /// <summary>Whether groups may yet be chosen, before the rows are counted.</summary>
    public static bool MayGroup(FitOptions options, RowSource rows) => options.Bootstrap > 0
        && (options.Resampling == Resampling.Grouped || (options.Resampling == Resampling.Auto && !rows.IsSmall));

    /// <summary>
    /// The choice for rows that have been counted, whose cells have so many sums. A debiased fit has its groups
    /// already, so they spare it a reading.
    /// </summary>
    public static Resampling For(FitOptions options, RowSource rows, int sums) =>
        !MayGroup(options, rows) ? Resampling.Poisson
        : options.Resampling == Resampling.Grouped || options.Debias ? Resampling.Grouped
        : options.PrefersPoisson ? (IsBearable(options, rows, sums) ? Resampling.Poisson : Resampling.Grouped)
        : Work(options, rows.Whole, sums) + WorkOfSorting * rows.Whole.Tally.Used > QuickWork ? Resampling.Grouped
        : Resampling.Poisson;

    /// <summary>Whether Poisson counts are open to choose, and would take only seconds.</summary>
    public static bool IsBearable(FitOptions options, RowSource rows, int sums) =>
        options.Resampling == Resampling.Auto && Work(options, rows.Whole, sums) <= BearableWork;

    /// <summary>The multiply-adds of Poisson counts.</summary>
    public static double Work(FitOptions options, RowSource rows, long sums) =>
        (double)rows.Tally.Used * sums * options.Bootstrap;
}
