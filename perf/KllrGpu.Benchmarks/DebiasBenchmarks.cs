using KllrGpu.Tests;

namespace KllrGpu.Benchmarks;

/// <summary>What debiasing costs beside a plain fit, and what a plain fit pays for its warning.</summary>
internal static class DebiasBenchmarks
{
    private static readonly FitOptions Plain =
        new() { X = ["x"], Y = ["y"], Backend = Backend.Cpu, Resampling = Resampling.Grouped };

    public static void Run(Report report, string folder)
    {
        int rows = Trial.Rows(1e8);
        double[][] room = [new double[rows], new double[rows], new double[rows]];
        Debiased(report, KnownRelation.AsCatalog(KnownRelation.Particles.Draw(rows, 0, room)), "tied masses");
        Catalog catalog = KnownRelation.AsCatalog(KnownRelation.Step.Draw(rows, 0, room));
        Debiased(report, catalog, "a tanh step");

        // These two are timed apart from debiasing, whose garbage the next fit would collect. With groups asked for by
        // name, preferring Poisson counts only silences the warning.
        int readings = 0;
        double[] times = Shell.LeastTimes(
            41, () => readings = Kllr.Fit(catalog, Plain).Run.Readings,
            () => Kllr.Fit(catalog, Plain with { PrefersPoisson = true }));
        report.Slower(
            $"That plain fit, in {Words.Count(readings, "reading")}", times[0], "without its warning of bias", times[1],
            1.05);
        report.Memory(
            "Peak memory of `--debias` on 1e8 halos that are drawn as they are read", Megabytes(rows),
            "a tenth of the rows", Megabytes(rows / 10));

        static double Megabytes(int rows) => ChildJobs.Start("debias", $"{rows}")[1];
    }

    private static void Debiased(Report report, Catalog catalog, string relation)
    {
        int readings = 0;
        double[] times = Shell.LeastTimes(
            7, () => readings = Kllr.Fit(catalog, Plain with { Debias = true }).Run.Readings,
            () => Kllr.Fit(catalog, Plain));
        report.Slower(
            $"`--debias` on 1e8 rows of {relation} in memory, in {Words.Count(readings, "reading")}", times[0],
            "a plain fit", times[1], 3);
    }
}
