using KllrGpu.Backends.Device;
using KllrGpu.Execution;

namespace KllrGpu.Fitting;

/// <summary>Decides which of a machine's devices a process takes.</summary>
internal static class GpuChoice
{
    /// <summary>The devices of the backend that the options name.</summary>
    /// <exception cref="DeviceException">None can be used.</exception>
    public static DeviceInfo[] Named(FitOptions options)
    {
        IReadOnlyList<DeviceInfo> found = options.FoundDevices ?? DeviceFinder.Find(options.Backend);
        return Pick(found, options) is [_, ..] devices
            ? devices
            : throw Unusable(found, $"No {options.Backend} device can be used");
    }

    /// <summary>
    /// The GPUs for <c>auto</c>: those that the options number, or else the fastest, if this rank's share of it reaches
    /// a rate of multiply-adds. Every rank of a team must call this. One whose GPU fails gets none, and a warning.
    /// </summary>
    public static DeviceInfo[] ForAuto(FitOptions options, double leastRate, List<string> warnings)
    {
        DeviceInfo[] gpus = Attempt(() => Pick(options.FoundDevices ?? Candidates(options), options)) ?? [];
        if (options.Devices is null)
        {
            DeviceRates? rates = Share(gpus, options.Team, () => Attempt(() => RateProbe.Of(gpus[0])), out int ranks);
            bool isFast = rates is not null && DeviceProduct.Rate(rates) / ranks >= leastRate;
            gpus = isFast ? [gpus[0] with { Rates = rates }] : [];
        }

        return gpus;

        T? Attempt<T>(Func<T> step)
            where T : class
        {
            try
            {
                return step();
            }
            catch (DeviceException error)
            {
                warnings.Add($"{error.Message} The CPU took over.");
                return null;
            }
        }
    }

    /// <summary>
    /// The devices that the options number, or else the fastest that is usable. Ranks on one machine take one each, in
    /// turn.
    /// </summary>
    public static DeviceInfo[] Pick(IReadOnlyList<DeviceInfo> found, FitOptions options)
    {
        DeviceInfo[] picked = options.Devices is { } numbers
            ? [.. numbers.Select(number => Numbered(found, number))]
            : Fastest([.. found.Where(IsUsable)]);
        bool takesAll = options.Devices is not null && options.LocalRank is null;
        return takesAll || picked.Length == 0 ? picked : [picked[(options.LocalRank ?? 0) % picked.Length]];
    }

    /// <summary>
    /// CUDA's GPUs, or if it has none, OpenCL's. Where CUDA's driver has failed, a number that was meant for one of its
    /// GPUs must not pass to some other device.
    /// </summary>
    private static IReadOnlyList<DeviceInfo> Candidates(FitOptions options)
    {
        IReadOnlyList<DeviceInfo> cuda = DeviceFinder.Find(Backend.Cuda);
        if (cuda.Any(IsUsable))
        {
            return cuda;
        }

        bool hasGpus = cuda.Any(device => device.IsGpu || device.DriverFailed);
        DeviceInfo[] others = hasGpus && options.Devices is not null ? [] : [.. DeviceFinder.Find(Backend.OpenCL)];
        return hasGpus && !others.Any(device => device.IsGpu && IsUsable(device))
            ? throw Unusable(cuda, "No GPU can be used")
            : [.. cuda, .. others.Select(RefuseCpu)];

        static DeviceInfo RefuseCpu(DeviceInfo device) =>
            device.IsGpu ? device : device with { Problem = device.Problem ?? "it is no GPU, and slower than the CPU" };
    }

    /// <summary>
    /// The rates of this rank's GPU, if it has one that works, and the number of ranks that picked it. Only the first
    /// of them measures, since launches side by side would each see a part of the GPU.
    /// </summary>
    private static DeviceRates? Share(DeviceInfo[] gpus, Team? team, Func<DeviceRates?> measure, out int ranks)
    {
        string name = gpus is [var gpu] ? $"{Environment.MachineName} {gpu.Backend} {gpu.Identity}" : "";
        double own = Arrays.Fingerprint(name);
        double[] picks = Team.Gather(team, own)[0];
        ranks = picks.Count(pick => pick == own);
        int first = Array.IndexOf(picks, own);
        DeviceRates? rates = gpus.Length > 0 && first == (team?.Rank ?? 0) ? measure() : null;
        double[][] all = Team.Gather(team, rates?.Doubles ?? 0, rates?.Floats ?? 0);
        return all[0][first] > 0 ? new DeviceRates(all[0][first], all[1][first]) : null;
    }

    private static DeviceInfo Numbered(IReadOnlyList<DeviceInfo> found, int number)
    {
        DeviceInfo[] numbered = [.. found.Where(device => device.Number == number)];
        return numbered.FirstOrDefault(IsUsable) ?? throw Unusable(numbered, $"Device {number} cannot be used");
    }

    /// <summary>
    /// The devices that reach half the rate of the best, fastest first. Measuring takes a context on the GPU, which
    /// another job may own, so only one of each model is measured, and none if all are alike.
    /// </summary>
    private static DeviceInfo[] Fastest(DeviceInfo[] usable)
    {
        DeviceInfo[] gpus = Array.FindAll(usable, device => device.IsGpu);
        IGrouping<string, DeviceInfo>[] models = [.. (gpus.Length > 0 ? gpus : usable).GroupBy(device => device.Name)];
        double[] rates = [.. models.Select(model => models.Length > 1 ? RateOrZero(model.First()) : 0)];
        return
        [
            .. models.Zip(rates).Where(model => model.Second >= rates.Max() / 2)
                .OrderByDescending(model => model.Second).SelectMany(model => model.First),
        ];
    }

    /// <summary>A GPU that fails loses to any that works. If all fail, the one that is picked says why.</summary>
    private static double RateOrZero(DeviceInfo device)
    {
        try
        {
            return DeviceProduct.Rate(RateProbe.Of(device));
        }
        catch (DeviceException)
        {
            return 0;
        }
    }

    private static bool IsUsable(DeviceInfo device) => device.Problem is null;

    private static DeviceException Unusable(IEnumerable<DeviceInfo> devices, string verdict)
    {
        IEnumerable<string?> problems = devices
            .Select(device => device.Memory > 0 ? $"for {device.Name}, {device.Problem}" : device.Problem)
            .DefaultIfEmpty("there is none with that number");
        return new DeviceException($"{verdict}: {string.Join("; ", problems)}.");
    }
}
