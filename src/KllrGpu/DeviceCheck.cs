using System.Diagnostics;
using KllrGpu.Backends.Device;
using KllrGpu.Simulation;

namespace KllrGpu;

/// <summary>Runs fits that between them use every kernel on a device, and compares them with the CPU's.</summary>
/// <param name="Error">The largest difference, as a share of the tolerance. Above 1 is a failure.</param>
/// <param name="Job">The bootstrap that was timed.</param>
/// <param name="Time">Its time on the device, with kernels already compiled.</param>
/// <param name="CpuTime">Its time on the CPU backend.</param>
internal sealed record DeviceCheck(double Error, string Job, TimeSpan Time, TimeSpan CpuTime)
{
    /// <summary>From these many multiply-adds per second on, the large job takes a device under ten seconds.</summary>
    private const double FastRate = 2e10;

    public bool Passed => Error <= 1;

    public static DeviceCheck Run(DeviceInfo device, CancellationToken cancellation)
    {
        var plain = new FitOptions { X = ["log_mass"], Y = ["log_gas"], Bins = 7, Bootstrap = 32, Width = 0.5 };
        FitOptions full = plain with
        {
            X = ["log_mass", "log_temperature"],
            Y = ["log_gas", "log_stars"],
            YErrors = [null, "log_temperature"],
            Weight = "log_stars",
            Moments = true,
            Bins = 4,
        };
        FitOptions[] fits =
        [
            full with { Method = Method.Direct },
            plain with { Method = Method.Direct, Kernel = Kernel.TopHat },
            plain with { Method = Method.Summary, Resampling = Resampling.Poisson },
            full with { Method = Method.Summary, Resampling = Resampling.Grouped },
            full with { Method = Method.Summary, Degree = 3, Range = (11.2, 12), Bins = 2 },
        ];
        double error = fits.Max(fit => Compare(device, 3000, fit, cancellation).Error);

        bool isFast = RateProbe.Of(device).Doubles >= FastRate;
        long rows = isFast ? 10_000_000 : 40_000;
        FitOptions timed = fits[2] with { Bins = 25, Width = 0.2, Bootstrap = isFast ? 1000 : 64 };
        DeviceCheck check = Compare(device, rows, timed, cancellation);
        return check with { Error = Math.Max(error, check.Error) };
    }

    /// <summary>The largest difference over values and realizations, as a share of the documented tolerance.</summary>
    public static double Difference(FitResult got, FitResult want) =>
        got.Curves.Zip(want.Curves).Max(pair => Difference(pair.First, pair.Second, want.Options.Bootstrap));

    private static double Difference(Curve got, Curve want, int realizations)
    {
        double tolerance = want.Quantity is Quantity.Skewness or Quantity.Kurtosis or Quantity.Moment ? 1e-6 : 1e-8;
        return Numbers(got).Zip(Numbers(want)).Max(pair => Difference(pair.First, pair.Second, tolerance));

        IEnumerable<double> Numbers(Curve curve) =>
            curve.Values.Concat(Enumerable.Range(0, realizations).SelectMany(curve.Realization));
    }

    private static double Difference(double got, double want, double tolerance)
    {
        if (double.IsNaN(got) || double.IsNaN(want))
        {
            return got.Equals(want) ? 0 : double.PositiveInfinity;
        }

        return Math.Abs(got - want) / (tolerance * Math.Max(Math.Abs(want), 0.01));
    }

    private static DeviceCheck Compare(DeviceInfo device, long rows, FitOptions options, CancellationToken cancellation)
    {
        var halos = new HaloExample(rows, seed: 1);
        FitOptions onDevice = options with { Backend = device.Backend, FoundDevices = [device] };
        var clock = Stopwatch.StartNew();
        FitResult want = Kllr.Fit(halos, options with { Backend = Backend.Cpu }, null, cancellation);
        TimeSpan cpuTime = clock.Elapsed;
        FitResult got = Kllr.Fit(halos, onDevice, null, cancellation);
        TimeSpan time = clock.Elapsed - cpuTime;
        string job = FormattableString.Invariant($"{rows:N0} rows, {options.Bootstrap:N0} Poisson realizations");
        return new DeviceCheck(Difference(got, want), job, time, cpuTime);
    }
}
