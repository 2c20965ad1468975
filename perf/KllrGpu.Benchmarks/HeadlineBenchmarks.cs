namespace KllrGpu.Benchmarks;

/// <summary>The largest jobs, each in a process of its own so that its peak memory is its own.</summary>
internal static class HeadlineBenchmarks
{
    public static void Run(Report report, string folder)
    {
        double[] large = ChildJobs.Start("headline", "5e8");
        double[] small = ChildJobs.Start("headline", "5e7");
        double[] drawing = ChildJobs.Start("generate", "5e8");
        report.Slower("5e8 halos, three responses with covariances, 2,000 realizations", large[0],
            "generating the rows alone", drawing[0]);
        report.Slower("The same", large[0], "a tenth of the rows", small[0], 11);
        report.Row(
            "Its peak memory", $"{large[1]:0} MB", $"a tenth of the rows, {small[1]:0} MB",
            $"{large[1] / small[1]:0.00}× the memory",
            Report.Target("< 1,000 MB", large[1] < 1000));

        double[] beyond = ChildJobs.Start("truth", "3e9");
        report.Row("3e9 halos, one response, 1,000 realizations", $"{Report.Time(beyond[0])}, {beyond[1]:0} MB");
        report.Row(
            "Its slope, mean and scatter at 25 points",
            $"{beyond[2]:0.00} standard errors off (rms), {beyond[3]:0.0} at most",
            "the true relation", target: Report.Target("about 1, at most 4", beyond[3] < 4));
    }
}
