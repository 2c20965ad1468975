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
    /// with the CPU behind it.
    /// </summary>
    public static IBackend ForBootstrap(SolvedFit fit, Workers workers, IBackend opened, List<string> warnings)
    {
        // A rank fits a stored summary by itself.
        FitOptions options = fit.Method.Rows is null ? fit.Plan.Options with { Team = null } : fit.Plan.Options;
        double work = fit.Work + CpuCostOfGroups * fit.Method.GroupWork * options.Bootstrap;
        if (options.Backend != Backend.Auto || work == 0)
        {
            return opened;
        }

        // Ranks choose their GPUs together, so the first decides whether they look. Their processors may differ.
        double rate = LaneRate * workers.Threads * CpuBackend.WidestBits / 64;
        double seconds = work / (options.Team?.Size ?? 1) / rate;
        seconds = options.Team?.FromFirst([seconds])[0] ?? seconds;
        bool isWorthIt = options.Devices is not null || seconds > LeastSeconds;
        double leastRate = 2 * rate * (fit.Work > 0 ? 1 : GpuCostOfGroups / CpuCostOfGroups);
        return isWorthIt ? OpenGpus(options, leastRate, opened, warnings, workers.Cancellation) : opened;
    }

    [MethodImpl(MethodImplOptions.NoInlining)]
    private static IBackend OpenGpus(
        FitOptions options, double leastRate, IBackend cpu, List<string> warnings, CancellationToken cancellation) =>
        GpuChoice.ForAuto(options, leastRate, warnings) is [_, ..] gpus
            ? new FallbackBackend(new DeviceBackend(gpus, cancellation), cpu, warnings)
            : cpu;

    [MethodImpl(MethodImplOptions.NoInlining)]
    private static DeviceBackend OpenNamed(FitOptions options, CancellationToken cancellation) =>
        new(GpuChoice.Named(options), cancellation);
}
