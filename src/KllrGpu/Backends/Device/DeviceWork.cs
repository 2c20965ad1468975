using ILGPU.Runtime;
using ILGPU.Runtime.OpenCL;
using KllrGpu.Kernels.Device;

namespace KllrGpu.Backends.Device;

/// <summary>One task on a device: its streams and its memory, which are released together.</summary>
internal sealed class DeviceWork(DeviceInfo device, DeviceLimits limits, CancellationToken cancellation) : IDisposable
{
    private readonly DeviceSession _session = DeviceSession.Of(device);
    private readonly List<IDisposable> _owned = [];
    private AcceleratorStream? _compute;
    private int _queued;

    public DeviceLimits Limits => limits;

    public DeviceRates Rates => RateProbe.Of(device);

    public AcceleratorStream Compute => _compute ??= _session.Accelerator.CreateStream();

    /// <summary>Uploads on this stream overlap the kernels of the other.</summary>
    public AcceleratorStream Copy => field ??= Own(_session.Accelerator.CreateStream());

    public DeviceArray<T> Array<T>()
        where T : unmanaged => Own(new DeviceArray<T>(_session));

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
        _session.Launch(Compute, items, kernel);

        // An OpenCL driver may hold a kernel back until its queue is flushed or waited for.
        if (Compute is CLStream stream)
        {
            CLException.ThrowIfFailed(CLAPI.CurrentAPI.FlushCommandQueue(stream.CommandQueue));
        }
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
