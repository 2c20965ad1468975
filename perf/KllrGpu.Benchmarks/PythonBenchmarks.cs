namespace KllrGpu.Benchmarks;

/// <summary>The installed wheel, beside the C# call on the same rows.</summary>
internal static class PythonBenchmarks
{
    private const int Rows = 100_000_000;
    private const int Turns = 3;
    private const int RunsPerTurn = 6;

    public static void Run(Report report, string folder)
    {
        string python = Install(folder), script = Shell.Peer("package.py");
        double[] start = Shell.LeastTimes(
            9, () => Shell.Run(python, script, "first_fit"), () => Shell.Run(python, script, "first_model_fit"));
        foreach (var (call, time) in new[] { ("fit", start[0]), ("kllr_model.fit", start[1]) })
        {
            report.Row(
                $"Starting Python, importing, and `{call}` of 2,000 rows", Report.Time(time),
                target: Report.Target("< 1 s", time < 1));
        }

        var jobs = new Jobs(Rows, 2);
        string rows = jobs.Dump(Rows, folder);
        double growth = 0;
        foreach (var (job, options) in new[] { ("Point fit", Jobs.Point), ("1,000 realizations", Jobs.Grouped) })
        {
            double fromPython = double.PositiveInfinity, fromCSharp = double.PositiveInfinity;
            for (int turn = 0; turn < Turns; turn++)
            {
                string[] figures =
                    Shell.Run(python, script, "large_fit", rows, $"{options.Bootstrap}", $"{RunsPerTurn}").Split(' ');
                fromPython = Math.Min(fromPython, Shell.Number(figures[0]));
                growth = Math.Max(growth, Shell.Number(figures[1]));
                fromCSharp = Math.Min(fromCSharp, Shell.LeastTimes(RunsPerTurn, jobs.Fit(Rows, options))[0]);
            }

            report.Slower($"{job}, 1e8 rows from numpy", fromPython, "the C# call", fromCSharp, 1.2);
        }

        report.Memory("Peak memory that those fits add, with .NET itself", growth, "the arrays", Rows * 16.0 / 1e6);
        OpenFile(report, python, script, rows, Path.Combine(folder, "rows.h5"));
    }

    /// <summary>An open h5py file, beside loading its datasets and fitting the arrays.</summary>
    private static void OpenFile(Report report, string python, string script, string rows, string file)
    {
        Shell.Run(python, script, "write_hdf5", rows, file);
        var (streamed, loaded) = (Measure("streamed"), Measure("loaded"));
        File.Delete(file);
        report.Row(
            "1,000 realizations, 1e8 rows of an open h5py file", Report.Time(streamed.Seconds),
            $"loading them first, {Report.Time(loaded.Seconds)}",
            $"{streamed.Seconds / loaded.Seconds:0.00}× the time");
        report.Row(
            "Peak memory that it adds, with .NET itself", $"{streamed.Megabytes:0} MB",
            $"loading them first, {loaded.Megabytes:0} MB",
            target: Report.Target("< 200 MB", streamed.Megabytes < 200));

        (double Seconds, double Megabytes) Measure(string way)
        {
            string[][] runs = [.. Enumerable.Range(0, Turns)
                .Select(_ => Shell.Run(python, script, "hdf5_fit", file, way).Split(' '))];
            return (runs.Min(run => Shell.Number(run[0])), runs.Max(run => Shell.Number(run[1])));
        }
    }

    /// <summary>Returns the interpreter of a new environment that has the wheel.</summary>
    private static string Install(string folder)
    {
        string environment = Path.Combine(folder, "environment"), python = Path.Combine(environment, "bin", "python");
        Shell.Run(Shell.Python, "-m", "venv", "--system-site-packages", "--without-pip", environment);
        Shell.Run(python, "-m", "pip", "install", "--no-index", "--no-build-isolation", "src/python");
        return python;
    }
}
