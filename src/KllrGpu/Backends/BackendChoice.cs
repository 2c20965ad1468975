using System.Runtime.CompilerServices;
using KllrGpu.Backends.Cpu;
using KllrGpu.Backends.Device;

namespace KllrGpu.Backends;

/// <summary>
/// Picks the hardware. ILGPU takes longer to load than a small fit does to run, so it loads only here.
/// </summary>
internal static class BackendChoice
{
    /// <summary>Multiply-adds per second of one thread on one lane of its vectors, roughly.</summary>
    private const double LaneRate = 3e9;

    /// <summary>Starting a card and compiling for it takes seconds, so shorter work is not worth it.</summary>
    private const double LeastSeconds = 5;

    /// <summary>
    /// The backend that the options name, or the CPU. A point fit is bound by reading, so no card helps.
    /// </summary>
    public static IBackend Open(FitOptions options, Workers workers) =>
        options.Backend is Backend.Auto or Backend.Cpu
            ? CpuBackend.Create(workers, options.VectorBits)
            : OpenNamed(options, workers.Cancellation);

    /// <summary>
    /// The backend for a bootstrap of so many multiply-adds. Under auto, that is any cards that were named, or one that
    /// should be clearly faster, with the CPU behind it.
    /// </summary>
    public static IBackend ForBootstrap(Fitting.Job job, IBackend opened, double work)
    {
        FitOptions options = job.Options;
        double rate = LaneRate * job.Workers.Threads * CpuBackend.WidestBits / 64;
        bool worthIt = options.Devices is null ? work / (options.Team?.Size ?? 1) > LeastSeconds * rate : work > 0;
        try
        {
            return options.Backend == Backend.Auto && worthIt
                && OpenCards(options, 2 * rate, job.Workers.Cancellation) is { } cards
                ? new FallbackBackend(cards, opened, job.Warnings)
                : opened;
        }
        catch (DeviceException error)
        {
            job.Warnings.Add($"{error.Message} The CPU took over.");
            return opened;
        }
    }

    /// <summary>
    /// The devices that the options number, or else the fastest that is usable and reaches a rate. Ranks on one machine
    /// take one each, in turn.
    /// </summary>
    public static DeviceInfo[] Pick(IReadOnlyList<DeviceInfo> found, FitOptions options, double leastRate)
    {
        DeviceInfo[] usable = [.. found.Where(device => device.Problem is null && device.Rate >= leastRate)];
        DeviceInfo[] picked = options.Devices is { } numbers
            ? [.. numbers.Select(
                number => found.FirstOrDefault(device => device.Number == number && device.Problem is null)
                ?? throw Unusable(found.Where(device => device.Number == number), $"Device {number} cannot be used"))]
            : [.. usable.Where(device => device.Rate >= usable.Max(best => best.Rate) / 2)
                .OrderByDescending(device => device.Rate)];
        return picked.Length == 0 || (options.Devices is not null && options.LocalRank is null)
            ? picked
            : [picked[(options.LocalRank ?? 0) % picked.Length]];
    }

    [MethodImpl(MethodImplOptions.NoInlining)]
    private static DeviceBackend? OpenCards(FitOptions options, double leastRate, CancellationToken cancellation)
    {
        IReadOnlyList<DeviceInfo> found = options.FoundDevices
            ?? (DeviceFinder.Find(Backend.Cuda) is var cuda && cuda.Any(device => device.Problem is null)
                ? cuda
                : DeviceFinder.Find(Backend.OpenCL));
        return Pick(found, options, leastRate) is [_, ..] devices ? new DeviceBackend(devices, cancellation) : null;
    }

    [MethodImpl(MethodImplOptions.NoInlining)]
    private static DeviceBackend OpenNamed(FitOptions options, CancellationToken cancellation)
    {
        IReadOnlyList<DeviceInfo> found = options.FoundDevices ?? DeviceFinder.Find(options.Backend);
        return Pick(found, options, 0) is [_, ..] devices
            ? new DeviceBackend(devices, cancellation)
            : throw Unusable(found, $"No {options.Backend} device can be used");
    }

    private static DeviceException Unusable(IEnumerable<DeviceInfo> devices, string verdict) => new(
        $"{verdict}: " + string.Join("; ", devices.Select(d => d.Memory > 0 ? $"for {d.Name}, {d.Problem}" : d.Problem)
            .DefaultIfEmpty("there is none with that number")) + ".");
}
