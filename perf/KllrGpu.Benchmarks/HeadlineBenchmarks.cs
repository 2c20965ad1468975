using System.Diagnostics;
using KllrGpu.Simulation;

namespace KllrGpu.Benchmarks;

/// <summary>The largest jobs, each in a process of its own so that its peak memory is its own.</summary>
internal static class HeadlineBenchmarks
{
    public static void Run(Report report, string folder)
    {
        double[] large = Child("headline", "5e8"), small = Child("headline", "5e7"), drawing = Child("generate", "5e8");
        report.Slower("5e8 halos, three responses with covariances, 2,000 realizations", large[0],
            "generating the rows alone", drawing[0]);
        report.Slower("The same", large[0], "a tenth of the rows", small[0], 11);
        report.Row(
            "Its peak memory", $"{large[1]:0} MB", $"a tenth of the rows, {small[1]:0} MB",
            $"{large[1] / small[1]:0.00}× the memory",
            Report.Target("< 1,000 MB", large[1] < 1000));

        double[] beyond = Child("truth", "3e9");
        report.Row("3e9 halos, one response, 1,000 realizations", $"{Report.Time(beyond[0])}, {beyond[1]:0} MB");
        report.Row(
            "Its slope, mean and scatter at 25 points",
            $"{beyond[2]:0.00} standard errors off (rms), {beyond[3]:0.0} at most",
            "the true relation", target: Report.Target("about 1, at most 4", beyond[3] < 4));
    }

    private static double[] Child(string job, string rows) =>
        [.. Shell.Run([.. Shell.Self, "child", job, rows]).Split(' ').Select(Shell.Number)];
}

/// <summary>What those processes do. Each prints its seconds and peak megabytes, then any figures of its own.</summary>
internal static class ChildJobs
{
    public static string Run(string job, long rows)
    {
        var halos = new HaloExample(rows, seed: 0);
        var clock = Stopwatch.StartNew();
        double[] figures = [];
        if (job == "headline")
        {
            Kllr.Fit(halos, Jobs.ThreeResponses with { Bootstrap = 2000 });
        }
        else if (job == "generate")
        {
            Jobs.Generate(halos, halos.Names, (_, _) => { });
        }
        else
        {
            figures = AgainstTruth(halos);
        }

        return string.Join(
            ' ', [clock.Elapsed.TotalSeconds, Process.GetCurrentProcess().PeakWorkingSet64 / 1e6, .. figures]);
    }

    /// <summary>
    /// The temperature lies on a straight line with a constant scatter, so smoothing gives it no bias.
    /// </summary>
    private static double[] AgainstTruth(HaloExample halos)
    {
        FitResult fit = Kllr.Fit(halos, Jobs.Grouped with { Y = ["log_temperature"], Range = (11, 15) });
        (Curve, Cubic)[] truths =
        [
            (fit.Mean(), HaloExample.Means[2]), (fit.Slope(), HaloExample.Means[2].Derivative),
            (fit.Scatter(), HaloExample.Scatters[2]),
        ];
        double[] scores = [.. truths.SelectMany(both => fit.Scales.Select((scale, point) =>
            (both.Item1.Values[point] - both.Item2.At(
                scale - HaloExample.PivotMass)) / both.Item1.StandardErrors[point]))];
        return fit.Run.RowsUsed == halos.RowCount
            ? [Math.Sqrt(scores.Average(score => score * score)), scores.Max(Math.Abs)]
            : throw new InvalidOperationException($"{fit.Run.RowsUsed} rows were used.");
    }
}
