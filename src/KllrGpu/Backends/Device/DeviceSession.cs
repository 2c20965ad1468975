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
        Accelerator = context.Devices[info.Number].CreateAccelerator(context);
    }

    /// <summary>Sees the bytes of each allocation that its own flow of control makes. Tests throw from it.</summary>
    public static AsyncLocal<Action<long>?> BeforeAllocating { get; } = new();

    public DeviceInfo Info { get; }

    public Accelerator Accelerator { get; }

    /// <summary>The kernels that have been launched, by which a test knows that it has reached them all.</summary>
    public IEnumerable<Type> CompiledKernels => _kernels.Keys;

    public static DeviceSession Of(DeviceInfo info)
    {
        lock (Sessions)
        {
            if (!Sessions.ContainsKey(info))
            {
                Guard([info], () => Sessions[info] = new DeviceSession(info));
            }

            return Sessions[info];
        }
    }

    /// <summary>
    /// Queues a kernel. The lock is for OpenCL, where the arguments belong to the kernel, not the launch.
    /// </summary>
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
                var launch = (Action<AcceleratorStream, Index1D, int, int, TKernel>)launcher;
                launch(stream, threads, threads, items, kernel);
            }
        }
    }

    /// <exception cref="DeviceMemoryException">There is no room.</exception>
    public MemoryBuffer1D<T, Stride1D.Dense> Allocate<T>(long length)
        where T : unmanaged
    {
        MemoryBuffer1D<T, Stride1D.Dense>? buffer = null;
        try
        {
            BeforeAllocating.Value?.Invoke(length * Interop.SizeOf<T>());
            buffer = Accelerator.Allocate1D<T>(length);

            // OpenCL may allocate only on first use, and would then fail in the middle of a launch.
            if (Info.Backend == Backend.OpenCL)
            {
                buffer.MemSetToZero(Accelerator.DefaultStream);
                Accelerator.DefaultStream.Synchronize();
            }

            return buffer;
        }
        catch (Exception error) when (error is AcceleratorException or OutOfMemoryException)
        {
            buffer?.Dispose();
            throw new DeviceMemoryException(error);
        }
    }

    /// <summary>Reports a failure of the driver or the compiler as that of the devices.</summary>
    public static void Guard(IReadOnlyList<DeviceInfo> devices, Action work)
    {
        try
        {
            work();
        }
        catch (Exception error)
            when (error is AcceleratorException or InternalCompilerException or NotSupportedException)
        {
            // A failed compile spoils its context, so the next fit starts afresh.
            lock (Sessions)
            {
                devices.ToList().ForEach(device => Sessions.Remove(device));
            }

            string names = string.Join("' or '", devices.Select(device => device.Name));
            throw new DeviceException($"The device '{names}' failed: {error.Message.TrimEnd('.')}.", error);
        }
    }
}

/// <summary>An allocation on a device failed.</summary>
internal sealed class DeviceMemoryException(Exception inner) : Exception(inner.Message, inner);
