using KllrGpu.Storage;

namespace KllrGpu.Summaries;

/// <summary>Which shards of which files a summary holds.</summary>
/// <param name="Catalog">The files as they were named, and how they were read.</param>
/// <param name="Fingerprint">A hash of the files' names and sizes, which does not depend on their folder.</param>
/// <param name="Count">The shards that the catalog was cut into.</param>
/// <param name="Held">Those in the summary, rising from 0.</param>
internal sealed record ShardSet(StoredCatalog Catalog, string Fingerprint, int Count, int[] Held)
{
    /// <summary>The shards that it lacks, as in "2, 5-9", or null if it is whole.</summary>
    public string? Missing() => Held.Length == Count ? null : Ranges([.. Enumerable.Range(0, Count).Except(Held)]);

    /// <exception cref="OptionException">They are not different shards of the same catalog.</exception>
    public ShardSet With(ShardSet other)
    {
        string? fault = Fingerprint != other.Fingerprint
            ? "were made from different files. Give every shard the whole list"
            : Catalog.Table != other.Catalog.Table ? "were made from different tables"
            : Catalog.Where != other.Catalog.Where
                ? $"have different filters, '{Catalog.Where}' and '{other.Catalog.Where}'"
            : !Catalog.Missing.SequenceEqual(other.Catalog.Missing) ? "have different missing values"
            : Count != other.Count ? $"are from {Count} and from {other.Count} shards"
            : Held.Intersect(other.Held).ToArray() is [_, ..] both
                ? $"both hold shard {Ranges(both)}, which would count twice"
            : null;
        return fault is null
            ? this with { Held = [.. Held.Concat(other.Held).Order()] }
            : throw new OptionException(null, $"The summaries {fault}.");
    }

    private static string Ranges(int[] shards) =>
        string.Join(", ", shards.Index().GroupBy(each => each.Item - each.Index, each => each.Item)
        .Select(run => run.Count() == 1 ? $"{run.First()}" : $"{run.First()}-{run.Last()}"));
}
