using System.Collections.Concurrent;
using KllrGpu.Catalogs.Binary;
using KllrGpu.Catalogs.Hdf5.Filters;
using KllrGpu.Catalogs.Hdf5.Structure;

namespace KllrGpu.Catalogs.Hdf5.Storage;

/// <summary>Elements in chunks of equal shape, each stored and filtered on its own.</summary>
/// <param name="dataset">The dataset.</param>
/// <param name="grid">The shape of the chunks.</param>
/// <param name="openIndex">Opens the index, or gives null if no chunk was written.</param>
/// <param name="filtersEdges">Whether chunks that overhang the dataset are filtered like the rest.</param>
internal sealed class ChunkedStorage(Dataset dataset, ChunkGrid grid, Func<IChunkIndex?> openIndex, bool filtersEdges)
    : IStorage
{
    private readonly FilterPipeline _filters = new(dataset.Header.Find(MessageType.FilterPipeline));
    private readonly Lazy<IChunkIndex?> _index = new(openIndex);
    private readonly ConcurrentDictionary<long, Strip> _strips = new();

    private int Rows => (int)grid.Axes[0];

    private int Stride => grid.Bytes / Rows;

    public IStoredColumn Locate(Slot slot)
    {
        long[] axes = grid.Axes[1..];
        long[] cell = [.. slot.Position.Zip(axes, (index, length) => index / length)];
        long[] position = [.. slot.Position.Zip(axes, (index, length) => index % length)];
        Strip strip = _strips.GetOrAdd(RowMajor.Index(cell, dataset.Space.Axes.AsSpan(1)), _ => new Strip(this, cell));
        return dataset.Column(strip, RowMajor.Index(position, axes), slot);
    }

    private RecordRun Load(long[] cell, long row, long end)
    {
        BinaryFile file = dataset.Container.File;
        long first = cell[0] * Rows;
        try
        {
            if (_index.Value?.Find(cell) is not { } place)
            {
                return new UnwrittenRun(first, Rows);
            }

            long offset = dataset.Container.Locate(place.Address, place.Bytes);
            if (!_filters.IsEmpty && (filtersEdges || !grid.Overhangs(cell)))
            {
                PooledBytes stored = file.ReadPooled(offset, checked((int)place.Bytes));
                return new BufferRun(_filters.Undo(stored, place.SkippedFilters, grid.Bytes), first, Rows);
            }

            Damage.Unless(place.Bytes == grid.Bytes, "the chunk is stored at the wrong size");
            return new FileRecords(file, offset - (first * Stride), Stride).Load(row, Math.Min(end, first + Rows));
        }
        catch (Exception error) when (Damage.IsFault(error))
        {
            throw file.Fault($"{dataset.Place}, chunk at row {first}", Damage.Cause(error), error);
        }
    }

    /// <summary>The chunks that share their cell on every axis but the first.</summary>
    private sealed class Strip(ChunkedStorage storage, long[] cell) : RecordStore(storage.Stride)
    {
        public override int Granule => storage._filters.IsEmpty ? 1 : storage.Rows;

        public override RecordRun Load(long row, long end) => storage.Load([row / storage.Rows, .. cell], row, end);
    }
}
