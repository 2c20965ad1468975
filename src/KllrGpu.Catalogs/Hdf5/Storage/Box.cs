using KllrGpu.Catalogs.Binary;
using KllrGpu.Catalogs.Hdf5.Structure;

namespace KllrGpu.Catalogs.Hdf5.Storage;

/// <summary>One rectangular block of a dataset's elements.</summary>
internal sealed record Box(long[] Start, long[] Lengths)
{
    public static Box Whole(Dataspace space) => new(new long[space.Axes.Length], space.Axes);

    /// <summary>Reads a dataspace selection. Null stands for all of a dataset, whose shape is not yet known.</summary>
    public static Box? Parse(Cursor selection)
    {
        const int None = 0;
        const int Hyperslab = 2;
        const int All = 3;
        (long type, long version) = (selection.UInt32(), selection.UInt32());
        if (type is All or None)
        {
            selection.Skip(8);
            return type == All ? null : new Box([0], [0]);
        }

        if (type != Hyperslab || version is < 1 or > 3)
        {
            throw NotOneBlock();
        }

        bool regular = version > 1 && (selection.Byte() & 1) != 0;
        int size = version == 3 ? selection.Byte() : version == 2 ? 8 : 4;
        long rank = selection.Skip(version == 3 ? 0 : version == 2 ? 4 : 8).UInt32();
        Damage.Unless(rank is > 0 and <= 32 && size is 2 or 4 or 8, "a selection has an impossible shape");
        long[] Read(long count) =>
            [.. Enumerable.Range(0, (int)count).Select(_ => selection.UnsignedOrUndefined(size))];
        if (regular)
        {
            long[][] axes = [.. Read(4 * rank).Chunk(4)];
            return new Box([.. axes.Select(axis => axis[0])], [.. axes.Select(RegularLength)]);
        }

        long[] start = selection.Unsigned(size) == 1 ? Read(rank) : throw NotOneBlock();
        return new Box(start, [.. Read(rank).Zip(start, (last, first) => last - first + 1)]);
    }

    public bool FitsIn(Dataspace space) =>
        Start.Length == space.Axes.Length && Start.Index().All(axis =>
            axis.Item >= 0 && Lengths[axis.Index] >= 0 && Lengths[axis.Index] <= space.Axes[axis.Index] - axis.Item);

    /// <summary>The index of a position within one row of the box, or null if it lies outside.</summary>
    public long? IndexInRow(long[] position)
    {
        long[] within = [.. position.Zip(Start[1..], (index, start) => index - start)];
        return within.Zip(Lengths[1..], (index, length) => index >= 0 && index < length).All(inside => inside)
            ? RowMajor.Index(within, Lengths.AsSpan(1))
            : null;
    }

    public long[] PositionInRow(long index) =>
        [.. RowMajor.Position(index, Lengths.AsSpan(1)).Zip(Start[1..], (within, start) => start + within)];

    private static long RegularLength(long[] axis) =>
        axis is [_, var stride, >= 0 and var count, >= 0 and var block] && (count <= 1 || stride == block)
            ? checked(count * block)
            : throw NotOneBlock();

    private static InvalidDataException NotOneBlock() =>
        new("the virtual dataset has a strided or unlimited mapping. Read its source files instead");
}
