using KllrGpu.Catalogs.Binary;
using KllrGpu.Catalogs.Hdf5.Structure;

namespace KllrGpu.Catalogs.Hdf5.Storage;

/// <summary>Elements in one piece: in the file, in the dataset's own header, or nowhere if never written.</summary>
internal sealed class ContiguousStorage(Dataset dataset, RecordStore records) : IStorage
{
    /// <param name="dataset">The dataset.</param>
    /// <param name="address">Where its elements start.</param>
    /// <param name="bytes">The size that the layout states, if it does.</param>
    public static ContiguousStorage InFile(Dataset dataset, long address, long? bytes)
    {
        if (address == Cursor.Undefined)
        {
            return new(dataset, new Unwritten(dataset.RowBytes));
        }

        long offset = dataset.Container.Locate(address, CheckSize(dataset, bytes));
        return new(dataset, new FileRecords(dataset.Container.File, offset, dataset.RowBytes));
    }

    public static ContiguousStorage InHeader(Dataset dataset, ReadOnlyMemory<byte> elements)
    {
        CheckSize(dataset, elements.Length);
        return new(dataset, new Compact(elements, dataset.RowBytes));
    }

    public IStoredColumn Locate(Slot slot) =>
        dataset.Column(records, RowMajor.Index(slot.Position, dataset.Space.Axes.AsSpan(1)), slot);

    private static long CheckSize(Dataset dataset, long? stated)
    {
        long bytes = checked(dataset.Rows * dataset.RowBytes);
        Damage.Unless(bytes == (stated ?? bytes), "the dataset's shape and its storage differ in size");
        return bytes;
    }

    private sealed class Unwritten(int stride) : RecordStore(stride)
    {
        public override RecordRun Load(long row, long end) => new UnwrittenRun(row, (int)(end - row));
    }

    private sealed class Compact(ReadOnlyMemory<byte> elements, int stride) : RecordStore(stride)
    {
        public override RecordRun Load(long row, long end)
        {
            var copy = new PooledBytes(elements.Length);
            elements.Span.CopyTo(copy.Span);
            return new BufferRun(copy, 0, elements.Length / Stride);
        }
    }
}
