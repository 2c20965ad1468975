using System.Diagnostics;
using KllrGpu.Simulation;

namespace KllrGpu.Benchmarks;

/// <summary>Jobs that need a process of their own. Each gives its seconds and peak megabytes, then more.</summary>
internal static class ChildJobs
{
    /// <summary>Runs a job in a new process, with any variables as NAME=VALUE.</summary>
    public static double[] Start(string job, string rows, params string[] variables) =>
        [.. Shell.Run(["env", .. variables, .. Shell.Self, "child", job, rows]).Split(' ').Select(Shell.Number)];

    public static string Run(string job, long rows)
    {
        var halos = new HaloExample(rows, seed: 0);
        var clock = Stopwatch.StartNew();
        double[] figures = [];
        switch (job)
        {
            case "headline":
                Kllr.Fit(halos, Jobs.ThreeResponses with { Bootstrap = 2000 });
                break;
            case "debias":
                Kllr.Fit(halos, Jobs.Grouped with { Y = ["log_gas"], Debias = true });
                break;
            case "quantiles":
                Kllr.Fit(halos, QuantileBenchmarks.Three);
                break;
            case "generate":
                Jobs.Generate(halos, halos.Names, (_, _) => { });
                break;
            case "analyses":
                string folder = Directory.CreateTempSubdirectory().FullName;
                foreach (string kind in AnalysisBenchmarks.Kinds.Keys)
                {
                    AnalysisBenchmarks.Analyze(halos, kind, folder);
                }

                Directory.Delete(folder, recursive: true);
                break;
            case "feed" or "feed-direct" or "feed-release":
                figures = FeedBenchmarks.InChild(job, (int)rows);
                break;
            case "vectors":
                figures = EngineBenchmarks.TimeForVectors((int)rows);
                break;
            default:
                figures = AgainstTruth(halos);
                break;
        }

        double megabytes = Process.GetCurrentProcess().PeakWorkingSet64 / 1e6;
        return string.Join(' ', [clock.Elapsed.TotalSeconds, megabytes, .. figures]);
    }

    /// <summary>The temperature is linear with a constant scatter, so smoothing gives it no bias.</summary>
    private static double[] AgainstTruth(HaloExample halos)
    {
        FitResult fit = Kllr.Fit(halos, Jobs.Grouped with { Y = ["log_temperature"], Range = (11, 15) });
        (Curve, Cubic)[] truths =
        [
            (fit.Mean(), HaloExample.Means[2]), (fit.Slope(), HaloExample.Means[2].Derivative),
            (fit.Scatter(), HaloExample.Scatters[2]),
        ];
        double[] scores = [.. truths.SelectMany(both => Scores(both.Item1, both.Item2))];
        return fit.Run.RowsUsed == halos.RowCount
            ? [Math.Sqrt(scores.Average(score => score * score)), scores.Max(Math.Abs)]
            : throw new InvalidOperationException($"{fit.Run.RowsUsed} rows were used.");

        IEnumerable<double> Scores(Curve curve, Cubic truth) => fit.Scales.Select((scale, point) =>
            (curve.Values[point] - truth.At(scale - HaloExample.PivotMass)) / curve.StandardErrors[point]);
    }
}
