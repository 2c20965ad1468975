using System.Collections.Concurrent;
using System.Diagnostics;
using ILGPU;
using ILGPU.Runtime;
using KllrGpu.Kernels.Device;

namespace KllrGpu.Backends.Device;

/// <summary>
/// Measures a GPU's rates with a few short launches. No driver tells them, and those of doubles differ 64-fold between
/// chips that look alike.
/// </summary>
internal static class RateProbe
{
    /// <summary>With every multiprocessor full, these should take a GPU from about 0.1 to 50 ms.</summary>
    private const int Steps = 4096;

    /// <summary>The best of several counts, since the first launch also compiles, and wakes an idle GPU.</summary>
    private const int Launches = 4;

    private static readonly ConcurrentDictionary<(Backend, int), DeviceRates> Measured = [];

    /// <summary>A GPU is measured once in a process. Any other device has rates of 0.</summary>
    /// <exception cref="DeviceException">The GPU failed.</exception>
    public static DeviceRates Of(DeviceInfo device) => device.Rates ?? (device.IsGpu
        ? Measured.GetOrAdd((device.Backend, device.Number), _ => Measure(device, Steps))
        : new DeviceRates(0, 0));

    public static DeviceRates Measure(DeviceInfo device, int steps)
    {
        DeviceSession session = DeviceSession.Of(device);
        double doubles = 0, floats = 0;
        try
        {
            DeviceSession.Guard([device], () =>
            {
                doubles = Rate<double, DoubleRateKernel>(session, steps, sink => new(steps, 0.5, sink));
                floats = Rate<float, FloatRateKernel>(session, steps, sink => new(steps, 0.5f, sink));
            });
        }
        catch (DeviceMemoryException error)
        {
            throw new DeviceException($"The device '{device.Name}' has no free memory.", error);
        }

        return new DeviceRates(doubles, floats);
    }

    private static double Rate<T, TKernel>(DeviceSession session, int steps, Func<View<T>, TKernel> create)
        where T : unmanaged
        where TKernel : struct, IKernel
    {
        using MemoryBuffer1D<T, Stride1D.Dense> sink = session.Allocate<T>(1);
        using AcceleratorStream stream = session.Accelerator.CreateStream();
        TKernel kernel = create(new View<T>(sink.View));

        // OpenCL tells only the threads of one group, and a compute unit holds several groups at once.
        int threads = session.Accelerator.MaxNumThreads * (session.Backend == Backend.OpenCL ? 4 : 1);
        TimeSpan best = Enumerable.Range(0, Launches)
            .Min(_ => Time(stream, () => session.Launch(stream, threads, kernel)));
        return (double)threads * steps * MultiplyAdds.PerStep / Math.Max(best.TotalSeconds, 1e-7);
    }

    /// <summary>CUDA's events leave out the host's delays. On OpenCL, ILGPU's would include them.</summary>
    private static TimeSpan Time(AcceleratorStream stream, Action launch)
    {
        if (stream.AcceleratorType == AcceleratorType.Cuda)
        {
            using ProfilingMarker start = stream.AddProfilingMarker();
            launch();
            using ProfilingMarker end = stream.AddProfilingMarker();
            return end.MeasureFrom(start);
        }

        var clock = Stopwatch.StartNew();
        launch();
        stream.Synchronize();
        return clock.Elapsed;
    }
}
