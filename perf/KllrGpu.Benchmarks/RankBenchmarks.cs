namespace KllrGpu.Benchmarks;

/// <summary>Whole runs under mpirun, and what they imply for a cluster.</summary>
internal static class RankBenchmarks
{
    private const double Rows = 1e8;

    public static void Run(Report report, string folder)
    {
        string tool = ToolBenchmarks.Installed, file = Path.Combine(folder, "halos.npy");
        Shell.Run(tool, "simulate", "--model", "halos", "--rows", $"{Rows}", "--out", file);
        string[] one = ["--x", "log_mass", "--y", "log_gas", "--threads", "1"];
        string[] three = [.. one, "--y", "log_stars", "log_temperature"], moments = [.. three, "--moments"];
        string[] poisson = [.. one, "--resampling", "poisson", "--bootstrap", "128"];
        (string Name, string[] Options, double Least)[] jobs =
        [
            ("One response, 1,000 `grouped` realizations", one, 1.7),
            ("Three responses, 10,000 `grouped` realizations", [.. three, "--bootstrap", "10000"], 1.6),
            ("Three responses with moments, 1,000 `grouped` realizations", moments, 1.7),
            ("One response, 128 `poisson` realizations", poisson, 1.7),
        ];
        foreach ((string name, string[] options, double least) in jobs)
        {
            double[] times = Shell.LeastTimes(3, () => Fit(2, options), () => Fit(1, options));
            report.Faster($"{name}, 2 ranks", times[0], "1 rank", times[1], least);
        }

        string part = Path.Combine(folder, "part.kllr");
        double seconds = Shell.LeastTimes(2, () => Shell.Run([tool, "summarize", file, .. moments, "--out", part]))[0];
        report.Row(
            "`kllr summarize` of three responses with moments, 1 thread",
            $"{Rows / seconds / 1e6:0} million rows/s, {new FileInfo(part).Length / 1e6:0} MB");

        void Fit(int ranks, string[] options) => Shell.Run(
        [
            "mpirun.mpich", "-launcher", "fork", "-iface", "lo", "-n", $"{ranks}", tool, "fit", file, .. options,
            "--mpi", "--out", Path.Combine(folder, "fit.csv"),
        ]);
    }
}
