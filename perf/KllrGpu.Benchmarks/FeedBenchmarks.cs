using System.Diagnostics;

namespace KllrGpu.Benchmarks;

/// <summary>
/// What the host spends on each row of a Poisson bootstrap on a GPU. The stand-in driver skips the kernels and copies
/// the uploads, so none of this is a GPU's time.
/// </summary>
internal static class FeedBenchmarks
{
    private const int Runs = 5, Turns = 4;
    private const int ChunkRows = 1 << 19;

    public static void Run(Report report, string folder)
    {
        // The two take turns, since the speed of a shared machine drifts.
        HostTime[][] turns =
            [.. Enumerable.Range(0, Turns).Select(_ => new[] { Measure("feed", 5e7), Measure("feed-release", 5e7) })];
        HostTime own = turns.MinBy(turn => turn[0].Elapsed)![0], released = turns.MinBy(turn => turn[1].Elapsed)![1];
        Faster("The host's time for each row of the bootstrap", own.Elapsed, released.Elapsed, 2.5);
        Faster("The whole fit, for each row", own.WholeFit, released.WholeFit, null);
        report.Row(
            "The share of all threads' work that is on one thread", $"{own.Alone / own.Busy:P0}",
            $"the release, {released.Alone / released.Busy:P0}", "",
            Report.Target("≤ 10%", own.Alone <= 0.1 * own.Busy));
        report.Row(
            "The same work as a share of the elapsed time", $"{own.Alone / own.Elapsed:P0}",
            $"the release, {released.Alone / released.Elapsed:P0}");

        void Faster(string job, double time, double releasedTime, double? least) => report.Row(
            job, $"{1e9 * time:0.0} ns", $"the release, {1e9 * releasedTime:0.0} ns",
            $"{releasedTime / time:0.00}× faster",
            least is null ? "" : Report.Target($"≥ {least}", releasedTime / time >= least));
    }

    /// <summary>Runs one of the jobs of <see cref="InChild"/> in a process that finds the stand-in.</summary>
    public static HostTime Measure(string job, double rows)
    {
        double[] figures = ChildJobs.Start(
            job, $"{Trial.Rows(rows)}", $"LD_LIBRARY_PATH={Shell.Run("tests/stand-ins/build")}/cuda",
            "STAND_IN_SKIP=1", "STAND_IN_MIB=40960");
        return new HostTime(figures[2], figures[3], figures[4], figures[5]);
    }

    /// <summary>The figures of a <see cref="HostTime"/>, from the quickest of some runs.</summary>
    public static double[] InChild(string job, int rows)
    {
        double[][] columns = new Jobs(rows, 2).Columns;
        Func<double[][], bool, double[]> time = job == "feed-release"
            ? new Release().Method(typeof(FeedBenchmarks), nameof(Time))
                .CreateDelegate<Func<double[][], bool, double[]>>()
            : Time;
        return Enumerable.Range(0, Runs).Select(_ => time(columns, job == "feed-direct")).MinBy(run => run[0])!;
    }

    /// <summary>Times a fit. It uses nothing that the release lacks.</summary>
    public static double[] Time(double[][] columns, bool direct)
    {
        // A point fit on a device that skips its kernels would leave no points to bootstrap, so auto keeps it here.
        var options = new FitOptions
        {
            X = ["x"],
            Y = ["y"],
            Method = direct ? Method.Direct : Method.Summary,
            Resampling = Resampling.Poisson,
            Devices = [0],
            Threads = 2,
        };
        int rows = columns[0].Length, untimed = rows / 5 / ChunkRows * ChunkRows;
        double[] reading = [];
        double start = Clocks()[0];
        FitResult fit = Kllr.Fit(Catalog.FromChunks(Chunks()), options);
        return fit.Run.Backend == Backend.Cuda
            ? [.. reading, (Clocks()[0] - start) / rows]
            : throw new InvalidOperationException($"The bootstrap ran on {fit.Run.Device}.");

        // The last reading is the bootstrap's. Its first rows are left out, since they pay for allocating the buffers.
        IEnumerable<Catalog> Chunks()
        {
            double[] before = [];
            for (int first = 0; first < rows; first += ChunkRows)
            {
                before = first == untimed ? Clocks() : before;
                int count = Math.Min(ChunkRows, rows - first);
                yield return Catalog.FromColumns(
                    Column.Of<double>("x", columns[0].AsMemory(first, count)),
                    Column.Of<double>("y", columns[1].AsMemory(first, count)));
            }

            reading = [.. Clocks().Zip(before, (now, then) => (now - then) / (rows - untimed))];
        }
    }

    /// <summary>The seconds that have passed, those of all threads, and those of the GPU's own thread.</summary>
    private static double[] Clocks() =>
    [
        Stopwatch.GetElapsedTime(0).TotalSeconds,
        Environment.CpuUsage.TotalTime.TotalSeconds,
        Directory.GetDirectories("/proc/self/task").Sum(SecondsIfFeeding),
    ];

    private static double SecondsIfFeeding(string thread)
    {
        try
        {
            return File.ReadAllText($"{thread}/comm").StartsWith($"{Backend.Cuda} ", StringComparison.Ordinal)
                ? 1e-9 * Shell.Number(File.ReadAllText($"{thread}/schedstat").Split(' ')[0])
                : 0;
        }
        catch (IOException)
        {
            // The thread has just ended, which a GPU's never does.
            return 0;
        }
    }
}

/// <summary>The seconds that one row costs the host, on two threads.</summary>
/// <param name="Elapsed">Those that pass in the bootstrap.</param>
/// <param name="Busy">Those of all threads in the bootstrap.</param>
/// <param name="Feeding">Those of the GPU's own thread.</param>
/// <param name="WholeFit">Those that pass in the whole fit.</param>
internal sealed record HostTime(double Elapsed, double Busy, double Feeding, double WholeFit)
{
    /// <summary>
    /// The work that more cores would not shorten: what was done while one of the two stood idle, and all that the
    /// GPU's thread did.
    /// </summary>
    public double Alone => Math.Clamp(2 * Elapsed - Busy + Feeding, 0, Math.Min(Elapsed, Busy));
}
