namespace KllrGpu.Backends.Device;

/// <summary>How much one launch may take.</summary>
/// <param name="Scratch">The bytes of each working array.</param>
/// <param name="Work">The multiply-adds of a launch.</param>
/// <param name="QueuedLaunches">The launches that may be queued.</param>
internal sealed record DeviceLimits(long Scratch, long Work, int QueuedLaunches)
{
    /// <summary>
    /// On a GPU, 2³² multiply-adds fill every multiprocessor many times over, and take a slow one under a tenth of
    /// the two seconds after which a display's watchdog resets it.
    /// </summary>
    public static DeviceLimits For(DeviceInfo device) => device.IsGpu
        ? new DeviceLimits(Math.Min(256L << 20, device.Memory / 16), 1L << 32, 32)
        : new DeviceLimits(Math.Min(16L << 20, device.Memory / 16), 1L << 25, 8);

    /// <summary>Totals may be larger than a working array, since downloading them after each batch is slow.</summary>
    public DeviceLimits ForTotals => this with { Scratch = 4 * Scratch };

    /// <summary>The batches of one round. Three rounds of the usual batch fill about one working array.</summary>
    public int Batches => (int)Math.Max(1, Scratch >> 24);

    /// <summary>The limits to try after an allocation failed, or null if these are the smallest.</summary>
    public DeviceLimits? Halved() => Scratch > 1 << 14 ? this with { Scratch = Scratch / 2 } : null;

    /// <summary>The pieces of a launch, given the doubles of the largest working array and the work of each.</summary>
    public int Pieces(long doubles, long work) =>
        (int)Math.Max(1, Math.Min(Scratch / (sizeof(double) * doubles), Work / work));

    /// <summary>Cuts items of some doubles each into slices that fit. No items still make one, of none.</summary>
    public IEnumerable<(int First, int Count)> Slices(int items, long doubles)
    {
        int most = Pieces(Math.Max(1, doubles), 1);
        for (int first = 0; first == 0 || first < items; first += most)
        {
            yield return (first, Math.Min(most, items - first));
        }
    }
}
