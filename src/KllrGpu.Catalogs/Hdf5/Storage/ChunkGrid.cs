using KllrGpu.Catalogs.Binary;
using KllrGpu.Catalogs.Hdf5.Structure;

namespace KllrGpu.Catalogs.Hdf5.Storage;

/// <summary>How a dataset is cut into chunks. A chunk's cell is its position in the grid of them.</summary>
internal sealed class ChunkGrid
{
    private const int MaxChunkBytes = 2000 << 20;

    private readonly Dataspace _space;
    private readonly int[] _axisOrder;
    private readonly long[] _maxCells;

    /// <param name="dataset">The dataset.</param>
    /// <param name="stated">The chunk's length along each axis, then the size of an element.</param>
    public ChunkGrid(Dataset dataset, long[] stated)
    {
        _space = dataset.Space;
        Damage.Unless(
            stated.Length == _space.Axes.Length + 1 && !stated.Contains(0) && stated[^1] == dataset.Type.Size,
            "the chunks do not suit the dataset's shape and type");
        Axes = stated[..^1];
        Bytes = RowMajor.Count(stated) is <= MaxChunkBytes and var bytes
            ? (int)bytes
            : throw new InvalidDataException("its chunks exceed 2000 MiB each. Make them smaller with h5repack");

        // Arrays of chunks leave room for each axis to grow, and vary slowest along the one that has no limit.
        _axisOrder = [.. Enumerable.Range(0, Axes.Length).OrderBy(axis => _space.MaxAxes[axis] != Cursor.Undefined)];
        _maxCells = [.. _axisOrder.Select(axis => ((_space.MaxAxes[axis] - 1) / Axes[axis]) + 1)];
    }

    public long[] Axes { get; }

    public int Bytes { get; }

    /// <summary>A chunk's place in the indexes that are arrays.</summary>
    public long ArrayIndex(long[] cell) => RowMajor.Index([.. _axisOrder.Select(axis => cell[axis])], _maxCells);

    public bool Overhangs(long[] cell) =>
        cell.Index().Any(axis => (axis.Item + 1) * Axes[axis.Index] > _space.Axes[axis.Index]);
}
