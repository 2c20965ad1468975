using System.Collections.Concurrent;

namespace KllrGpu.Backends.Device;

/// <summary>
/// The thread that launches one device's kernels and waits for them, so that no device waits for another. It is not one
/// of the pool's, which the threads that prepare rows need. Like the device's session, it lives as long as the process.
/// </summary>
internal sealed class DeviceThread : TaskScheduler
{
    private static readonly Dictionary<(Backend, int), DeviceThread> Threads = [];

    private readonly BlockingCollection<Task> _tasks;

    private DeviceThread(DeviceInfo device, BlockingCollection<Task> tasks)
    {
        _tasks = tasks;
        new Thread(Serve) { IsBackground = true, Name = $"{device.Backend} {device.Number}" }.UnsafeStart();
    }

    public static DeviceThread Of(DeviceInfo device)
    {
        lock (Threads)
        {
            return CollectionsMarshal.GetValueRefOrAddDefault(Threads, (device.Backend, device.Number), out _) ??=
                new DeviceThread(device, []);
        }
    }

    /// <summary>Runs a step after an earlier one. If that failed, this fails in the same way without running.</summary>
    public Task After(Task earlier, Action step) => earlier.ContinueWith(
        finished =>
        {
            finished.GetAwaiter().GetResult();
            step();
        },
        CancellationToken.None, TaskContinuationOptions.HideScheduler, this);

    protected override void QueueTask(Task task) => _tasks.Add(task);

    protected override bool TryExecuteTaskInline(Task task, bool taskWasPreviouslyQueued) => false;

    protected override IEnumerable<Task> GetScheduledTasks() => _tasks;

    private void Serve()
    {
        while (true)
        {
            RunNext();
        }
    }

    /// <summary>In a method of its own, a finished task and the sums that it holds are not kept alive.</summary>
    [MethodImpl(MethodImplOptions.NoInlining)]
    private void RunNext() => TryExecuteTask(_tasks.Take());
}
