namespace KllrGpu.Sharing;

/// <summary>Reads from a position until it is time to stop, and gives the next position and the result.</summary>
internal delegate (RowPosition Next, double[][] Result) Lap(RowPosition start, Func<bool> stop);

/// <summary>The passes of one fit, in order: cut into laps for a checkpoint, and merged across a team.</summary>
internal sealed class Passes(Team? team, Checkpoint? checkpoint)
{
    private int _count;

    public Team? Team => team;

    public Checkpoint? Checkpoint => checkpoint;

    public double[][] Run(double fingerprint, Lap lap, Merge merge)
    {
        int pass = _count++;
        (RowPosition next, double[][]? result) = checkpoint?.Replay(pass, fingerprint) ?? default;
        while (next != RowPosition.End)
        {
            (next, double[][] more) = lap(next, () => checkpoint?.IsDue ?? false);
            result = result is null ? more : merge(result, more);
            checkpoint?.Note(pass, fingerprint, next, result);
        }

        return team is null ? result! : MergeAcross(team, [pass, fingerprint], result!, merge);
    }

    /// <summary>Each result travels behind a stamp of its pass, which shows if the ranks have gone apart.</summary>
    private static double[][] MergeAcross(Team team, double[] stamp, double[][] result, Merge merge)
    {
        return team.Reduce([stamp, .. result], MergeStamped)[1..];

        double[][] MergeStamped(double[][] first, double[][] second) => first[0].AsSpan().SequenceEqual(second[0])
            ? [first[0], .. merge(first[1..], second[1..])]
            : throw new CatalogException(
                "The ranks are not running the same fit. Give each the same files and options.");
    }
}
