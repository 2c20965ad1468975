using ILGPU;
using ILGPU.Runtime;
using KllrGpu.Kernels.Device;

namespace KllrGpu.Backends.Device;

/// <summary>A device and its compiled kernels. It lives as long as the process, so each kernel compiles once.</summary>
internal sealed class DeviceSession
{
    private static readonly Dictionary<DeviceInfo, DeviceSession> Sessions = [];

    private readonly Dictionary<Type, Delegate> _kernels = [];

    private DeviceSession(DeviceInfo info)
    {
        Info = info;
        Context context = DeviceFinder.CreateContext(info.Backend);
        Accelerator = Guard(() => context.Devices[info.Number].CreateAccelerator(context));
    }

    public DeviceInfo Info { get; }

    public Accelerator Accelerator { get; }

    public static DeviceSession Of(DeviceInfo info)
    {
        lock (Sessions)
        {
            return Sessions.TryGetValue(info, out DeviceSession? session) ? session : Sessions[info] = new(info);
        }
    }

    /// <summary>Queues a kernel. The lock is for OpenCL, where the arguments belong to the kernel, not the launch.</summary>
    public void Launch<TKernel>(AcceleratorStream stream, int items, TKernel kernel)
        where TKernel : struct, IKernel
    {
        lock (_kernels)
        {
            if (!_kernels.TryGetValue(typeof(TKernel), out Delegate? launcher))
            {
                _kernels[typeof(TKernel)] = launcher =
                    Accelerator.LoadAutoGroupedKernel<Index1D, int, int, TKernel>(EntryPoint.Run);
            }

            int threads = Info.Backend == Backend.Emulator ? Math.Min(items, Accelerator.MaxNumThreads) : items;
            if (threads > 0)
            {
                ((Action<AcceleratorStream, Index1D, int, int, TKernel>)launcher)(stream, threads, threads, items, kernel);
            }
        }
    }

    /// <inheritdoc cref="Guard{T}"/>
    public void Guard(Action work) => Guard(() =>
    {
        work();
        return true;
    });

    /// <summary>Reports a failure of the driver or the compiler as the device's.</summary>
    public T Guard<T>(Func<T> work)
    {
        try
        {
            return work();
        }
        catch (Exception error) when (error is AcceleratorException or InternalCompilerException or NotSupportedException)
        {
            // A failed compile spoils its context, so the next fit starts afresh.
            lock (Sessions)
            {
                Sessions.Remove(Info);
            }

            throw new DeviceException($"The device '{Info.Name}' failed: {error.Message.TrimEnd('.')}.", error);
        }
    }
}
