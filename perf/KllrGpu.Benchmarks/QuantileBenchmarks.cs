using KllrGpu.Tests;

namespace KllrGpu.Benchmarks;

/// <summary>What three quantiles cost beside a plain fit, beside binned percentiles, and beside exact ones.</summary>
internal static class QuantileBenchmarks
{
    public static FitOptions Three { get; } = Jobs.Point with { Bootstrap = 1000, Quantiles = [0.16, 0.5, 0.84] };

    public static void Run(Report report, string folder)
    {
        Time(report, folder);
        GC.Collect(GC.MaxGeneration, GCCollectionMode.Aggressive, blocking: true, compacting: true);
        report.Memory(
            "The peak for 3e8 rows that are generated as they are read",
            ChildJobs.Start("quantiles", $"{Trial.Rows(3e8)}")[1], "3e7 rows",
            ChildJobs.Start("quantiles", $"{Trial.Rows(3e7)}")[1]);
    }

    private static void Time(Report report, string folder)
    {
        (int rows, int few, int readings) = (Trial.Rows(1e8), Trial.Rows(1e6), 0);
        var jobs = new Jobs(rows, 2);
        double[] times = Shell.LeastTimes(
            7, () => readings = Kllr.Fit(jobs.First(rows), Three).Run.Readings,
            jobs.Fit(rows, Three with { Quantiles = null }), jobs.Fit(few, Three));
        report.Slower(
            $"Three quantiles of 1e8 rows with 1,000 realizations, in {Words.Count(readings, "reading")}", times[0],
            "a plain fit", times[1], 4);

        double rate = ((double[])[1e5, 1e6, 1e7]).Select(Trial.Rows).Min(size =>
            Timing.Parse(Shell.PythonPeer("time_percentiles", jobs.Dump(size, folder))).Elapsed / size);
        report.Faster(
            "The same", times[0], $"numpy's percentiles in 25 bins, with no bands, at its best {1e9 * rate:0} ns a row",
            rate * rows, 3);

        // The grid's points differ in the rows that they reach, so five that span it stand for its 25.
        var r = new Quantreg(folder);
        r.Add(Kllr.Fit(jobs.First(few), Three with { Bins = 5 }), Array.ConvertAll(jobs.Columns, all => all[..few]));
        report.Faster(
            "The same for 1e6 rows", times[2], "R `quantreg`, with no bands, scaled from 5 points",
            5 * r.Run()[0].Seconds, null);
    }
}
