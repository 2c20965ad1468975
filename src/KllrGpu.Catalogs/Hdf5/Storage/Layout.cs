using KllrGpu.Catalogs.Binary;
using KllrGpu.Catalogs.Hdf5.Structure;

namespace KllrGpu.Catalogs.Hdf5.Storage;

/// <summary>Reads the data layout message, which says how a dataset is stored.</summary>
internal static class Layout
{
    private const int Compact = 0;
    private const int Contiguous = 1;
    private const int Chunked = 2;
    private const int Virtual = 3;

    public static IStorage Parse(Dataset dataset)
    {
        if (dataset.Header.Has(MessageType.ExternalFiles))
        {
            throw new InvalidDataException("its values lie in raw external files. Copy them in with h5repack");
        }

        Cursor message = dataset.Header.Get(MessageType.Layout);
        int version = message.Version(1, 5, "data layout");
        if (version < 3)
        {
            return ParseOld(dataset, message);
        }

        switch (message.Byte())
        {
            case Compact:
                return ContiguousStorage.InHeader(dataset, message.Bytes(message.UInt16()));
            case Contiguous:
                return ContiguousStorage.InFile(dataset, message.Address(), message.Length());
            case Chunked when version == 3:
                int rank = message.Byte();
                return WithBTree1(dataset, message.Address(), ReadAxes(message, rank, 4));
            case Chunked:
                return WithNewIndex(dataset, message);
            case Virtual:
                return new VirtualStorage(dataset, message);
            default:
                throw Damage.Of("the data layout is of no known class");
        }
    }

    private static IStorage ParseOld(Dataset dataset, Cursor message)
    {
        (int rank, int layoutClass) = (message.Byte(), message.Byte());
        message.Skip(5);
        return layoutClass switch
        {
            Compact => ContiguousStorage.InHeader(dataset, message.Skip(4 * rank).Bytes(message.UInt32())),
            Contiguous => ContiguousStorage.InFile(dataset, message.Address(), bytes: null),
            Chunked => WithBTree1(dataset, message.Address(), ReadAxes(message, rank, 4)),
            _ => throw Damage.Of("the data layout is of no known class"),
        };
    }

    private static long[] ReadAxes(Cursor message, int rank, int size) =>
        [.. Enumerable.Range(0, rank).Select(_ => message.Unsigned(size))];

    private static ChunkedStorage WithBTree1(Dataset dataset, long address, long[] axes)
    {
        var grid = new ChunkGrid(dataset, axes);
        IChunkIndex? Open() => address == Cursor.Undefined ? null : new BTree1Index(dataset.Container, address, grid);
        return new ChunkedStorage(dataset, grid, Open, filtersEdges: true);
    }

    private static ChunkedStorage WithNewIndex(Dataset dataset, Cursor message)
    {
        const int UnfilteredEdges = 1;
        const int FilteredSingleChunk = 2;
        int flags = message.Byte();
        var grid = new ChunkGrid(dataset, ReadAxes(message, message.Byte(), message.Byte()));
        int type = message.Byte();
        ChunkPlace first = type == 1 && (flags & FilteredSingleChunk) != 0
            ? new ChunkPlace(0, message.Length(), (uint)message.UInt32())
            : new ChunkPlace(0, grid.Bytes, 0);

        // The settings that are skipped here are repeated in the index's own header.
        long address = message.Skip(type switch { 3 => 1, 4 => 5, 5 => 6, _ => 0 }).Address();
        IChunkIndex? Open() => address == Cursor.Undefined ? null : type switch
        {
            1 or 2 => new ImplicitIndex(first with { Address = address }, grid),
            3 => new FixedArrayIndex(dataset.Container, address, grid),
            4 => new ExtensibleArrayIndex(dataset.Container, address, grid),
            5 => new BTree2Index(dataset.Container, address, grid),
            _ => throw new InvalidDataException($"type {type} of chunk index is unknown"),
        };
        return new ChunkedStorage(dataset, grid, Open, filtersEdges: (flags & UnfilteredEdges) == 0);
    }
}
