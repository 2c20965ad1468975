using System.Collections.Concurrent;
using KllrGpu.Rows;

namespace KllrGpu.Backends.Device;

/// <summary>
/// The batches of one pass that are on their way to one device. The threads that prepare rows upload them while the
/// device's own thread launches the kernels of the round before.
/// </summary>
internal sealed class DeviceFeed(DeviceBackend backend, int device) : IDisposable
{
    private readonly ConcurrentQueue<DeviceWork> _owned = [];
    private readonly ConcurrentStack<DeviceBatch> _free = [];
    private DeviceBatch? _running;
    private Task _last = Task.CompletedTask;
    private Task _roundBeforeLast = Task.CompletedTask;
    private long _lastRound = -1;
    private volatile bool _isAbandoned;

    /// <summary>Copies rows to the device, once it has room. Several threads may call this at once.</summary>
    public DeviceBatch Upload(RowBatch rows, RowOrder order)
    {
        _roundBeforeLast.GetAwaiter().GetResult();
        if (!_free.TryPop(out DeviceBatch? batch))
        {
            // With a stream of its own, a batch need not wait for another thread's upload.
            DeviceWork work = backend.StartWork(device);
            _owned.Enqueue(work);
            batch = new DeviceBatch(work);
        }

        batch.Upload(rows, order.Places.Span);
        return batch;
    }

    /// <summary>
    /// Has the device's thread launch the kernels of a batch. The launch must first wait for those of the batch before.
    /// </summary>
    public void Queue(DeviceBatch batch, long round, Action launch)
    {
        if (round != _lastRound)
        {
            (_roundBeforeLast, _lastRound) = (_last, round);
        }

        _last = DeviceThread.Of(backend.Devices[device]).After(_last, () =>
        {
            if (_isAbandoned)
            {
                return;
            }

            launch();
            if (_running is not null)
            {
                _free.Push(_running);
            }

            _running = batch;
        });
    }

    /// <summary>Returns when every batch has been launched, or throws what stopped one.</summary>
    public void Wait() => _last.GetAwaiter().GetResult();

    /// <summary>Drops the batches that still wait, and returns when the device's thread has left this pass.</summary>
    public void Abandon()
    {
        _isAbandoned = true;
        _last.ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing).GetAwaiter().GetResult();
    }

    /// <summary>No kernel may still be reading a batch.</summary>
    public void Dispose()
    {
        while (_owned.TryDequeue(out DeviceWork? work))
        {
            work.Dispose();
        }
    }
}
