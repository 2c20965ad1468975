using KllrGpu.Kernels.Device;
using KllrGpu.Rows;

namespace KllrGpu.Backends.Device;

/// <summary>A batch of rows on a device, with their order and the pieces into which that is cut.</summary>
internal sealed class DeviceBatch(DeviceWork work)
{
    private readonly DeviceArray<double> _values = work.Array<double>();
    private readonly DeviceArray<ulong> _keys = work.Array<ulong>();
    private readonly DeviceArray<int> _places = work.Array<int>();
    private int _columns;
    private int _stride;
    private bool _isInOrder;

    public DeviceArray<Piece> Pieces { get; } = work.Array<Piece>();

    public DeviceArray<PieceRun> Runs { get; } = work.Array<PieceRun>();

    public int Count { get; private set; }

    /// <summary>The places are those of a <see cref="RowOrder"/>.</summary>
    public void Upload(RowBatch rows, ReadOnlySpan<int> places)
    {
        (Count, _columns, _stride, _isInOrder) = (rows.Count, rows.Columns, rows.Stride, places.IsEmpty);
        _values.Upload(work.Copy, rows.Values);

        // Growing would stall the whole device, so there is room for the fullest batch from the start.
        _keys.Reserve(_stride);
        _places.Reserve(_isInOrder ? 0 : _stride);
        _keys.Upload(work.Copy, rows.Keys.AsSpan(0, Count));
        _places.Upload(work.Copy, places);
    }

    public void Upload(LaunchPlan plan)
    {
        Pieces.Upload(work.Copy, plan.Pieces);
        Runs.Upload(work.Copy, plan.Runs);
    }

    /// <summary>The rows in their order. If they must move, a kernel of some work moves them into two arrays.</summary>
    public DeviceRows InOrder(DeviceWork summing, DeviceArray<double> values, DeviceArray<ulong> keys)
    {
        var rows = new DeviceRows(_values.View, _stride, _keys.View);
        if (_isInOrder)
        {
            return rows;
        }

        var sorted = new DeviceRows(values.Reserve((long)_columns * _stride), _stride, keys.Reserve(_stride));
        summing.Launch(Count, new SortKernel(_columns, rows, _places.View, sorted));
        return sorted;
    }
}
