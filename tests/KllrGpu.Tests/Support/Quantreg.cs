using System.ComponentModel;
using System.Diagnostics;
using System.Runtime.InteropServices;

namespace KllrGpu.Tests;

/// <summary>Repeats fits with R's quantreg, all in one run of R. The benchmarks use it too.</summary>
internal sealed class Quantreg(string folder)
{
    private readonly List<(FitResult Fit, string Path)> _jobs = [];

    public static bool IsInstalled
    {
        get
        {
            try
            {
                return Rscript("-e", "quit(status = !nzchar(system.file(package = 'quantreg')))").Code == 0;
            }
            catch (Win32Exception)
            {
                return false;
            }
        }
    }

    /// <summary>Asks for the first response of a fit, whose columns were x, y and any weights.</summary>
    public void Add(FitResult fit, double[][] columns)
    {
        double[] quantiles = [.. fit.Options.Quantiles!.Order()];
        int rows = columns[0].Length, topHat = fit.Options.Kernel == Kernel.TopHat ? 1 : 0;
        double[][] parts =
        [
            [rows, fit.Scales.Count, quantiles.Length, fit.Degree, topHat, .. fit.Scales, .. fit.Widths, .. quantiles],
            columns[0], columns[1], fit.Options.Weight is null ? [.. Enumerable.Repeat(1.0, rows)] : columns[2],
        ];
        _jobs.Add((fit, Path.Combine(folder, $"{_jobs.Count}.bin")));
        using FileStream file = File.Create(_jobs[^1].Path);
        Array.ForEach(parts, part => file.Write(MemoryMarshal.AsBytes(part.AsSpan())));
    }

    /// <summary>For each fit that was added, every value and slope beside R's, and the seconds that R took.</summary>
    public (Pair[] Pairs, double Seconds)[] Run()
    {
        string script = Path.Combine(AppContext.BaseDirectory, "quantreg.R");
        (int code, string errors) = Rscript([script, .. _jobs.Select(job => job.Path)]);
        return code != 0 ? throw new InvalidOperationException(errors) : [.. _jobs.Select(job =>
        {
            double[] answer = MemoryMarshal.Cast<byte, double>(File.ReadAllBytes($"{job.Path}.out").AsSpan()).ToArray();
            return (Pairs(job.Fit, answer[..^1]).ToArray(), answer[^1]);
        })];
    }

    /// <summary>R's lines may cross, so their values are put in order as ours are.</summary>
    private static IEnumerable<Pair> Pairs(FitResult fit, double[] answer)
    {
        double[] quantiles = [.. fit.Options.Quantiles!.Order()];
        foreach ((int point, double[][] lines) in answer.Chunk(2).Chunk(quantiles.Length).Index())
        {
            foreach ((int i, double value) in lines.Select(line => line[0]).Order().Index())
            {
                yield return new Pair(fit.Quantile(quantiles[i]), point, value);
                yield return new Pair(fit.QuantileSlope(quantiles[i]), point, lines[i][1]);
            }
        }
    }

    private static (int Code, string Errors) Rscript(params string[] arguments)
    {
        using Process r = Process.Start(new ProcessStartInfo("Rscript", arguments) { RedirectStandardError = true })!;
        string errors = r.StandardError.ReadToEnd();
        r.WaitForExit();
        return (r.ExitCode, errors);
    }

    /// <summary>One point of one of our curves, and R's value for it.</summary>
    internal sealed record Pair(Curve Curve, int Point, double Exact)
    {
        /// <summary>The difference in standard errors. On a floor they are 0, and R's rounding is allowed.</summary>
        public double Distance => Math.Abs(Curve.Values[Point] - Exact) is var gap && gap < 1e-7
            ? 0
            : gap / Curve.StandardErrors[Point];

        public override string ToString() => $"{Curve.Name} at point {Point} is {Curve.Values[Point]} ± "
            + $"{Curve.StandardErrors[Point]:G3}, and R has {Exact}";
    }
}
