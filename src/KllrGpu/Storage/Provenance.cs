using System.Collections.Immutable;

namespace KllrGpu.Storage;

/// <summary>Which rows a summary holds, so that none is counted twice and no two share their counts.</summary>
/// <param name="Part">The part that added rows join.</param>
/// <param name="Parts">The rows that have been numbered in each part, if it was made from added rows.</param>
/// <param name="Shards">The shards that it holds, if it was made from files.</param>
internal sealed record Provenance(int Part, Dictionary<int, long> Parts, ShardSet? Shards)
{
    private const string IfMeant =
        "They would count twice. If that is meant, start each summary with a part of its own.";

    /// <summary>The hash of each set of rows that was numbered by its content, and so is in no part.</summary>
    public ImmutableHashSet<long> Prints { get; init; } = [];

    /// <summary>The number of the next row to be added.</summary>
    public long NextRow => Parts.GetValueOrDefault(Part);

    public Provenance WithRows(long rows) => this with { Parts = new(Parts) { [Part] = NextRow + rows } };

    /// <exception cref="OptionException">It holds those rows already.</exception>
    public Provenance WithPrint(long print) => Prints.Contains(print)
        ? throw new OptionException(null, $"The summary already holds rows that start as these do. {IfMeant}")
        : this with { Prints = Prints.Add(print) };

    /// <exception cref="OptionException">The two overlap, or one is of shards and the other of added rows.</exception>
    public Provenance With(Provenance other)
    {
        if (Parts.Count + other.Parts.Count + Prints.Count + other.Prints.Count > 0
            && (Shards ?? other.Shards) is not null)
        {
            throw new OptionException(null, "A summary of shards of some files merges only with their other shards.");
        }

        if (other.Parts.Keys.Where(Parts.ContainsKey).ToArray() is [var shared, ..])
        {
            throw new OptionException(
                null, $"Both summaries hold part {shared}. Give each a part of its own, and merge each only once.");
        }

        if (Prints.Overlaps(other.Prints))
        {
            throw new OptionException(null, $"Both summaries hold the same rows. {IfMeant}");
        }

        ShardSet? shards = other.Shards is null ? Shards : Shards?.With(other.Shards) ?? other.Shards;
        return new Provenance(Part, new(Parts.Concat(other.Parts)), shards) { Prints = Prints.Union(other.Prints) };
    }
}
