namespace KllrGpu.Benchmarks;

/// <summary>This checkout and a release, taking turns on the same rows.</summary>
internal static class ReleaseBenchmarks
{
    private const string Peer = "the release";

    private static readonly (string Name, int Responses, int Realizations, int Runs, double Least)[] Fits =
    [
        ("Point fit", 1, 0, 15, 1),
        ("1,000 realizations", 1, 1000, 15, 1.4),
        ("Three responses with moments, 1,000 realizations", 3, 1000, 4, 2.5),
        ("The same, 10,000 realizations", 3, 10_000, 2, 2),
    ];

    public static void InMemory(Report report, string folder)
    {
        var release = new Release();
        double[][] columns = new Jobs(Trial.Rows(1e8), 4).Columns;
        foreach ((string name, int responses, int realizations, int runs, double least) in Fits)
        {
            double[] times = Shell.LeastTimes(
                runs, Release.OwnFit(columns, responses, realizations), release.Fit(columns, responses, realizations));
            report.Faster(name, times[0], Peer, times[1], least);
        }
    }

    public static void FromFiles(Report report, string folder)
    {
        (string own, string released) = (ToolBenchmarks.Installed, new Release().Tool);
        string halos = ToolBenchmarks.Simulate(folder, "halos.npy", 1e8);
        foreach ((string name, int responses, int realizations, int runs, double least) in Fits)
        {
            string[] more = responses > 1 ? ["log_stars", "log_temperature", "--moments"] : [];
            double[] times = Both(runs, halos, [.. more, "--bootstrap", $"{realizations}"]);
            report.Faster($"{name}, 1e8 rows of .npy", times[0], Peer, times[1], least);
        }

        File.Delete(halos);
        Reading("a 1.0 GB CSV", ToolBenchmarks.Simulate(folder, "large.csv", 1.4e7));
        string npy = ToolBenchmarks.Simulate(folder, "large.npy", 5e7);
        (string hdf5, string fits) = (Path.ChangeExtension(npy, "hdf5"), Path.ChangeExtension(npy, "fits"));
        Shell.PythonPeer("convert", npy, hdf5, fits);
        Reading("5e7 rows of .npy", npy);
        Reading("the same as HDF5", hdf5);
        Reading("the same as FITS", fits);

        void Reading(string name, string file)
        {
            double[] times = Both(7, file, ["--bootstrap", "0"]);
            report.Slower($"Point fit from {name}", times[0], Peer, times[1], 1.05);
            File.Delete(file);
        }

        double[] Both(int runs, string file, string[] flags)
        {
            string[] job = ["fit", file, "--x", "log_mass", "--y", "log_gas", .. flags];
            return Shell.LeastTimes(runs, () => Shell.Run([own, .. job]), () => Shell.Run([released, .. job]));
        }
    }
}
