using KllrGpu.Plots;

namespace KllrGpu.Benchmarks;

/// <summary>What an analysis adds to a plain fit of the same rows.</summary>
internal static class AnalysisBenchmarks
{
    private const string ByResiduals = "A split of residuals into 3 equal counts";

    public static Dictionary<string, AnalysisOptions> Kinds { get; } = new()
    {
        ["plain"] = new(),
        ["A split into 3 equal counts"] = new() { Split = new("log_stars") { Bins = 3 } },
        ["A split at 2 edges"] = new() { Split = new("log_stars") { Edges = [9.7, 10.2] } },
        [ByResiduals] = new() { Split = new("log_stars") { Bins = 3, Mode = SplitMode.Residuals } },
        ["A sweep of the widths 0.1, 0.2 and 0.4"] = new() { Sweep = [0.1, 0.2, 0.4] },
        ["The histogram of residuals"] = new() { Residuals = new() },
        ["Figures, with their density and histogram"] = new() { Residuals = new(), Densities = true },
    };

    public static void Run(Report report, string folder)
    {
        const int Rows = 100_000_000;
        var jobs = new Jobs(Rows, 3);
        string[] names = [.. Kinds.Keys];
        double[] times = Shell.LeastTimes(
            9, [.. names.Select<string, Action>(name => () => Analyze(jobs.First(Rows), name, folder))]);
        for (int i = 1; i < names.Length; i++)
        {
            report.Slower(names[i], times[i], "a plain fit", times[0], 4);
        }

        jobs.SortByMass();
        times = Shell.LeastTimes(
            9, () => Analyze(jobs.First(Rows), names[0], folder), () => Analyze(jobs.First(Rows), ByResiduals, folder));
        report.Slower("That split of residuals, on rows sorted by mass", times[1], "a plain fit of those", times[0], 4);

        const string Peak = "Peak memory of all these in turn, on a stream";
        double megabytes = ChildJobs.Start("analyses", "1e8")[1];
        report.Memory(Peak, megabytes, "a tenth of the rows", ChildJobs.Start("analyses", "1e7")[1]);
        report.Memory("The same, 5e8 rows", ChildJobs.Start("analyses", "5e8")[1], "1e8 rows", megabytes);
    }

    public static void Analyze(Catalog catalog, string kind, string folder)
    {
        Analysis analysis = Kllr.Analyze(catalog, Jobs.Grouped, Kinds[kind]);
        if (analysis.Options.Densities)
        {
            Figures.Summary([analysis]).Save(Path.Combine(folder, "summary.png"));
            Figures.Residuals([analysis]).Save(Path.Combine(folder, "residuals.png"));
        }
    }
}
