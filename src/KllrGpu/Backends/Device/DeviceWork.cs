using ILGPU.Runtime;
using KllrGpu.Kernels.Device;

namespace KllrGpu.Backends.Device;

/// <summary>One task on a device: its streams and its memory, which are released together.</summary>
internal sealed class DeviceWork(DeviceSession session, DeviceLimits limits, CancellationToken cancellation)
    : IDisposable
{
    private readonly List<IDisposable> _owned = [];
    private AcceleratorStream? _compute;
    private int _queued;

    public DeviceLimits Limits => limits;

    public AcceleratorStream Compute => _compute ??= session.Accelerator.CreateStream();

    /// <summary>Uploads on this stream overlap the kernels of the other.</summary>
    public AcceleratorStream Copy => field ??= Own(session.Accelerator.CreateStream());

    public DeviceArray<T> Array<T>()
        where T : unmanaged => Own(new DeviceArray<T>(session));

    public View<T> Upload<T>(ReadOnlySpan<T> values)
        where T : unmanaged => Array<T>().Upload(Copy, values);

    /// <summary>Queues a kernel. The queue is kept short, so that cancelling does not wait long.</summary>
    public void Launch<TKernel>(int items, TKernel kernel)
        where TKernel : struct, IKernel
    {
        if (++_queued > limits.QueuedLaunches)
        {
            Wait();
        }

        cancellation.ThrowIfCancellationRequested();
        session.Launch(Compute, items, kernel);
    }

    public void Wait()
    {
        Compute.Synchronize();
        _queued = 0;
    }

    public void Dispose()
    {
        try
        {
            _compute?.Synchronize();
            _compute?.Dispose();
            _owned.ForEach(owned => owned.Dispose());
        }
        catch (AcceleratorException)
        {
            // The failure that left the device like this is the one to report.
        }
    }

    private T Own<T>(T owned)
        where T : IDisposable
    {
        _owned.Add(owned);
        return owned;
    }
}
