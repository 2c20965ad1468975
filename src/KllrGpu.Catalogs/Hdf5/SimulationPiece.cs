using KllrGpu.Catalogs.Hdf5.Structure;

namespace KllrGpu.Catalogs.Hdf5;

/// <summary>
/// Arepo and Gadget split a catalog into files. One that has no objects of some kind leaves their group empty, or out.
/// </summary>
internal static class SimulationPiece
{
    private const int ParticleTypes = 10;

    // The groups that may be left out, with the attributes of the header that count this file's share of each.
    private static readonly Kind[] Kinds =
    [
        new("Group", ["Ngroups_ThisFile"]),
        new("Subhalo", ["Nsubgroups_ThisFile", "Nsubhalos_ThisFile"]),
        new("IDs", ["Nids_ThisFile"]),
        new("TreeHalos", ["Nhalos_ThisFile"]),
        new("TreeTable", ["Ntrees_ThisFile"]),
        .. Enumerable.Range(0, ParticleTypes).Select(type => new Kind($"PartType{type}", ["NumPart_ThisFile"], type)),
    ];

    public static bool IsEmptyFor(Listing listing, string expression)
    {
        ObjectHeader? header = listing.Groups.GetValueOrDefault("Header");
        bool isPiece = header is not null || Kinds.Any(kind => listing.Groups.ContainsKey(kind.Group));
        return (isPiece ? Kinds : [])
            .Concat(listing.Groups.Keys.Select(group => new Kind(group, [])))
            .DistinctBy(kind => kind.Group)
            .Where(kind => Mentions(expression, kind.Group))
            .Any(kind => !HoldsData(listing, kind.Group) && !IsCounted(kind, header));
    }

    private static bool HoldsData(Listing listing, string group) =>
        listing.Columns.Any(column => Mentions(column.Info.Name + "/", group));

    // If the header counts objects that the file lacks, skipping it would silently lose them.
    private static bool IsCounted(Kind kind, ObjectHeader? header) =>
        header is not null && AttributeValue.Find(header, kind.Counts)?.AsNumber(kind.Element) > 0;

    private static bool Mentions(string text, string group)
    {
        for (int at = 0; (at = text.IndexOf(group + "/", at, StringComparison.OrdinalIgnoreCase)) >= 0; at++)
        {
            if (at == 0 || !(char.IsLetterOrDigit(text[at - 1]) || text[at - 1] == '_'))
            {
                return true;
            }
        }

        return false;
    }

    private sealed record Kind(string Group, string[] Counts, int Element = 0);
}
