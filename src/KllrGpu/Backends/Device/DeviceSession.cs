using ILGPU;
using ILGPU.Runtime;
using ILGPU.Runtime.Cuda;
using KllrGpu.Kernels.Device;

namespace KllrGpu.Backends.Device;

/// <summary>A device and its compiled kernels. It lives as long as the process, so each kernel compiles once.</summary>
internal sealed class DeviceSession
{
    private static readonly Dictionary<(Backend, int), DeviceSession> Sessions = [];

    private readonly Dictionary<Type, Delegate> _kernels = [];

    private DeviceSession(DeviceInfo info) => (Backend, Accelerator) = (info.Backend, DeviceFinder.Open(info));

    /// <summary>Sees the bytes of each allocation that its own flow of control makes. Tests throw from it.</summary>
    public static AsyncLocal<Action<long>?> BeforeAllocating { get; } = new();

    public Backend Backend { get; }

    public Accelerator Accelerator { get; }

    /// <summary>The kernels that have been launched, by which a test knows that it has reached them all.</summary>
    public IEnumerable<Type> CompiledKernels => _kernels.Keys;

    public static DeviceSession Of(DeviceInfo info)
    {
        lock (Sessions)
        {
            (Backend, int) key = (info.Backend, info.Number);
            if (!Sessions.ContainsKey(key))
            {
                Guard([info], () => Sessions[key] = new DeviceSession(info));
            }

            return Sessions[key];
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
                _kernels[typeof(TKernel)] = launcher = Compile<TKernel>();
            }

            int threads = Backend == Backend.Emulator ? Math.Min(items, Accelerator.MaxNumThreads) : items;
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
            if (Backend == Backend.OpenCL)
            {
                buffer.MemSetToZero(Accelerator.DefaultStream);
                Accelerator.DefaultStream.Synchronize();
            }

            return buffer;
        }
        catch (Exception error) when (MeansFull(error))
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
        catch (Exception error) when (error is AcceleratorException or CompilerException or NotSupportedException)
        {
            // A failed compile spoils its context, so the next fit starts afresh.
            lock (Sessions)
            {
                devices.ToList().ForEach(device => Sessions.Remove((device.Backend, device.Number)));
            }

            string names = string.Join("' or '", devices.Select(device => device.Name));
            throw new DeviceException($"The device '{names}' failed: {Explain(error)}.", error);
        }
    }

    private Action<AcceleratorStream, Index1D, int, int, TKernel> Compile<TKernel>()
        where TKernel : struct, IKernel
    {
        using var log = new CompilerLog();
        try
        {
            return Accelerator.LoadAutoGroupedKernel<Index1D, int, int, TKernel>(EntryPoint.Run);
        }
        catch (Exception error) when (error is AcceleratorException or InternalCompilerException)
        {
            string said = log.Text.Length > 0 ? $". The compiler's log follows.\n{log.Text}" : "";
            throw new CompilerException($"{typeof(TKernel).Name} did not compile: {Explain(error)}{said}", error);
        }
    }

    /// <summary>CUDA reports a kernel's fault from whatever call comes next, and that may be an allocation.</summary>
    private static bool MeansFull(Exception error) => error is CudaException cuda
        ? cuda.Error == nameof(CudaError.CUDA_ERROR_OUT_OF_MEMORY)
        : error is AcceleratorException or OutOfMemoryException;

    private static string Explain(Exception error) => error switch
    {
        CudaException cuda => $"{cuda.Message.TrimEnd('.')} ({cuda.Error})",
        InternalCompilerException { InnerException: { } cause } => Explain(cause),
        _ => error.Message.TrimEnd('.'),
    };

    private sealed class CompilerException(string message, Exception inner) : Exception(message, inner);
}

/// <summary>An allocation on a device failed.</summary>
internal sealed class DeviceMemoryException(Exception inner) : Exception(inner.Message, inner);
