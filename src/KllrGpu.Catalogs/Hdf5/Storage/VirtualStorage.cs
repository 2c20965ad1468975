using KllrGpu.Catalogs.Binary;
using KllrGpu.Catalogs.Hdf5.Structure;

namespace KllrGpu.Catalogs.Hdf5.Storage;

/// <summary>
/// Blocks of other datasets, usually in other files, presented as one. The HDF5 library reads a missing source as fill
/// values. Here every source is opened first, and a missing one is an error.
/// </summary>
internal sealed class VirtualStorage(Dataset dataset, Cursor heapId) : IStorage
{
    private const int MaxNesting = 4;

    private readonly Lock _lock = new();
    private List<Mapping>? _mappings;

    public IStoredColumn Locate(Slot slot)
    {
        List<StitchedColumn.Piece> pieces = [];
        foreach ((Box target, Dataset source, Box origin) in Mappings())
        {
            if (target.IndexInRow(slot.Position) is { } index)
            {
                RecordMember member = source.Type.Members.FirstOrDefault(other => Matches(other, slot.Member))
                    ?? throw new InvalidDataException($"its source in {source.Container.File.Name} is of another type");
                IStoredColumn column = source.Locate(new Slot(origin.PositionInRow(index), member, slot.Index));
                pieces.Add(new(target.Start[0], target.Lengths[0], column, origin.Start[0]));
            }
        }

        pieces.Sort((a, b) => a.FirstRow.CompareTo(b.FirstRow));
        return pieces.Zip(pieces.Skip(1)).Any(pair => pair.First.EndRow > pair.Second.FirstRow)
            ? throw new InvalidDataException("the virtual dataset's sources overlap")
            : new StitchedColumn([.. pieces], dataset.FillValue(slot));
    }

    private static bool Matches(RecordMember source, RecordMember target) =>
        source.Format is not null && source.Info.Name == target.Info.Name
        && source.Info.Shape.SequenceEqual(target.Info.Shape);

    private List<Mapping> Mappings()
    {
        lock (_lock)
        {
            return _mappings ??= ReadMappings();
        }
    }

    private List<Mapping> ReadMappings()
    {
        Damage.Unless(dataset.Nesting < MaxNesting, "virtual datasets are nested too deeply");
        List<Mapping> mappings = [];
        if (heapId.At(heapId.Position).Address() == Cursor.Undefined)
        {
            return mappings;
        }

        Cursor block = GlobalHeap.Find(heapId.At(heapId.Position)).Verified();
        block.Version(0, 0, "virtual dataset's mappings");
        for (long left = block.Length(); left > 0; left--)
        {
            (string file, string path) = (block.ZeroEndedText(), block.ZeroEndedText());
            Box? origin = Box.Parse(block);
            Box target = Box.Parse(block) ?? Box.Whole(dataset.Space);
            if (!target.Lengths.Contains(0))
            {
                Dataset source = dataset.OpenSource(file.Replace("%%", "%"), path.Replace("%%", "%"));
                mappings.Add(Checked(new Mapping(target, source, origin ?? Box.Whole(source.Space))));
            }
        }

        return mappings;
    }

    private Mapping Checked(Mapping mapping)
    {
        (Box target, Dataset source, Box origin) = mapping;
        return target.FitsIn(dataset.Space) && origin.FitsIn(source.Space) && target.Lengths[0] == origin.Lengths[0]
            && RowMajor.Count(target.Lengths) == RowMajor.Count(origin.Lengths)
            ? mapping
            : throw new InvalidDataException(
                $"the rows of its source, {source.Place} in {source.Container.File.Name}, do not match its own");
    }

    private sealed record Mapping(Box Target, Dataset Source, Box Origin);
}
