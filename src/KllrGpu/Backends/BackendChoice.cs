using System.Runtime.CompilerServices;
using KllrGpu.Backends.Cpu;
using KllrGpu.Backends.Device;

namespace KllrGpu.Backends;

/// <summary>Picks the hardware. ILGPU takes longer to load than a small fit does to run, so it loads only here.</summary>
internal static class BackendChoice
{
    /// <summary>Multiply-adds per second of one thread on one lane of its vectors, roughly.</summary>
    private const double LaneRate = 3e9;

    /// <summary>Starting a card and compiling for it takes seconds, so shorter work is not worth it.</summary>
    private const double LeastSeconds = 5;

    /// <summary>The backend that the options name, or the CPU. A point fit is bound by reading, so no card helps.</summary>
    public static IBackend Open(FitOptions options, Workers workers) =>
        options.Backend is Backend.Auto or Backend.Cpu
            ? CpuBackend.Create(workers, options.VectorBits)
            : OpenNamed(options, workers.Cancellation);

    /// <summary>A card, if the choice is open and one should do this many multiply-adds clearly sooner.</summary>
    public static IBackend? FasterThanCpu(FitOptions options, Workers workers, double work)
    {
        double rate = LaneRate * workers.Threads * CpuBackend.WidestBits / 64;
        return options.Backend == Backend.Auto && work > LeastSeconds * rate
            ? OpenFaster(2 * rate, workers.Cancellation)
            : null;
    }

    /// <summary>The usable device with the most arithmetic, if that is above a rate.</summary>
    public static DeviceInfo? Fastest(IEnumerable<DeviceInfo> devices, double leastRate) =>
        devices.Where(device => device.Problem is null && device.Rate >= leastRate).MaxBy(device => device.Rate);

    [MethodImpl(MethodImplOptions.NoInlining)]
    private static DeviceBackend? OpenFaster(double leastRate, CancellationToken cancellation) =>
        Fastest([.. DeviceFinder.Find(Backend.Cuda), .. DeviceFinder.Find(Backend.OpenCL)], leastRate) is { } device
            ? new DeviceBackend(DeviceSession.Of(device), cancellation)
            : null;

    [MethodImpl(MethodImplOptions.NoInlining)]
    private static DeviceBackend OpenNamed(FitOptions options, CancellationToken cancellation)
    {
        IReadOnlyList<DeviceInfo> devices = options.Device is { } named ? [named] : DeviceFinder.Find(options.Backend);
        DeviceInfo device = Fastest(devices, 0) ?? throw new DeviceException(
            $"No {options.Backend} device can be used: "
            + string.Join("; ", devices.Select(d => d.Memory > 0 ? $"for {d.Name}, {d.Problem}" : d.Problem)) + ".");
        return new DeviceBackend(DeviceSession.Of(device), cancellation);
    }
}
