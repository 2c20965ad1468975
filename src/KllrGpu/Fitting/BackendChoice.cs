using KllrGpu.Backends;
using KllrGpu.Backends.Cpu;
using KllrGpu.Backends.Device;
using KllrGpu.Execution;

namespace KllrGpu.Fitting;

/// <summary>Picks the hardware. ILGPU loads only here, as that takes longer than a small fit.</summary>
internal static class BackendChoice
{
    /// <summary>Multiply-adds per second of one thread on one lane of its vectors, roughly.</summary>
    private const double LaneRate = 3e9;

    /// <summary>Starting a GPU and compiling for it takes seconds, so shorter work is not worth it.</summary>
    private const double LeastSeconds = 5;

    /// <summary>Weighing the cells at every point takes the CPU about as long as resampling their groups.</summary>
    private const double CpuCostOfGroups = 2;

    /// <summary>On a GPU the weighing waits on memory, and by the roofline makes the whole this much longer.</summary>
    private const double GpuCostOfGroups = 8;

    /// <summary>The backend that the options name, or the CPU: reading bounds a point fit, so no GPU helps.</summary>
    public static IBackend Open(FitOptions options, Workers workers) =>
        options.Backend is Backend.Auto or Backend.Cpu
            ? CpuBackend.Create(workers, options.VectorBits)
            : OpenNamed(options, workers.Cancellation);

    /// <summary>
    /// The backend for a fit's bootstrap. Under auto, that is any GPUs that were named, or one that is clearly faster,
    /// with the CPU behind it. Every rank must call this. A GPU that fails, now or later, adds to the failures.
    /// </summary>
    public static IBackend ForBootstrap(SolvedFit fit, Workers workers, IBackend opened, List<string> failures)
    {
        // A rank fits a stored summary by itself.
        FitOptions options = fit.Method.Rows is null ? fit.Plan.Options with { Team = null } : fit.Plan.Options;
        double work = fit.Work + CpuCostOfGroups * fit.Method.GroupWork * options.Bootstrap;
        if (work == 0)
        {
            return opened;
        }

        // Ranks choose their GPUs together, so the first decides whether they look. Their processors may differ.
        double rate = LaneRate * workers.Threads * CpuBackend.WidestBits / 64;
        bool isAuto = options.Backend == Backend.Auto, measures = isAuto && options.Devices is null;
        double[][] all = Team.Gather(options.Team, work / (options.Team?.Size ?? 1) / rate, measures ? 1 : 0);
        bool isWorthIt = isAuto && (!measures || all[0][0] > LeastSeconds);

        // A rank that was told its hardware takes no part in the measuring, so the others must not wait for it.
        options = all[1].Contains(0) ? options with { Team = null } : options;
        double leastRate = 2 * rate * (fit.Work > 0 ? 1 : GpuCostOfGroups / CpuCostOfGroups);
        return isWorthIt ? OpenGpus(options, leastRate, opened, failures, workers.Cancellation) : opened;
    }

    /// <summary>
    /// The warnings of GPUs that failed in a fit's bootstrap. Only the first rank's are shown, so it must hear of the
    /// others, unless it fitted all the rows by itself. Every rank must call this.
    /// </summary>
    public static IEnumerable<string> Warnings(SolvedFit fit, List<string> failures)
    {
        FitOptions options = fit.Plan.Options;
        Team? team = options.Bootstrap > 0 && fit.Method.Rows is { Whole.IsSmall: false } ? options.Team : null;
        int failed = Team.Gather(team, failures.Count)[0].Count(count => count > 0);
        return failures.Count > 0 || failed == 0
            ? failures
            : [$"The GPU failed on {Words.Count(failed, "other rank")}, where the CPU took over. "
                + "'kllr devices --check' on each node says why."];
    }

    [MethodImpl(MethodImplOptions.NoInlining)]
    private static IBackend OpenGpus(
        FitOptions options, double leastRate, IBackend cpu, List<string> failures, CancellationToken cancellation) =>
        GpuChoice.ForAuto(options, leastRate, failures) is [_, ..] gpus
            ? new FallbackBackend(new DeviceBackend(gpus, cancellation), cpu, failures)
            : cpu;

    [MethodImpl(MethodImplOptions.NoInlining)]
    private static DeviceBackend OpenNamed(FitOptions options, CancellationToken cancellation) =>
        new(GpuChoice.Named(options), cancellation);
}
