using KllrGpu.Kernels.Device;
using KllrGpu.Rows;

namespace KllrGpu.Backends.Device;

/// <summary>A batch of rows on a device, and the pieces into which it is cut.</summary>
internal sealed class DeviceBatch(DeviceWork work)
{
    public DeviceArray<double> Rows { get; } = work.Array<double>();

    public DeviceArray<ulong> Keys { get; } = work.Array<ulong>();

    public DeviceArray<Piece> Pieces { get; } = work.Array<Piece>();

    public DeviceArray<PieceRun> Runs { get; } = work.Array<PieceRun>();

    public int Count { get; private set; }

    /// <summary>The distance between two values of a row.</summary>
    public int Stride { get; private set; }

    public void Upload(RowBatch rows)
    {
        (Count, Stride) = (rows.Count, rows.Stride);
        Rows.Upload(work.Copy, rows.Values);

        // Growing would stall the whole device, so there is room for the fullest batch from the start.
        Keys.Reserve(rows.Capacity);
        Keys.Upload(work.Copy, rows.Keys.AsSpan(0, rows.Count));
    }

    public void Upload(LaunchPlan plan)
    {
        Pieces.Upload(work.Copy, plan.Pieces);
        Runs.Upload(work.Copy, plan.Runs);
    }
}
