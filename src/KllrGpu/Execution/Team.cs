namespace KllrGpu.Execution;

/// <summary>
/// Processes that run the same fit, each on its share of the rows. They merge the result of every pass, and take every
/// solution from the first, so that all make the same choices whatever their hardware.
/// </summary>
internal abstract class Team
{
    public abstract int Rank { get; }

    public abstract int Size { get; }

    /// <summary>For each of some values, that of every rank. A process without a team is the only one.</summary>
    public static double[][] Gather(Team? team, params double[] values)
    {
        double[][] own = [.. values.Select(value => new[] { value })];
        return team?.Reduce(own, Arrays.Concatenate) ?? own;
    }

    /// <summary>Merges up a binomial tree, in the same order in every run, and gives every rank the result.</summary>
    public double[][] Reduce(double[][] own, Merge merge)
    {
        for (int step = 1; step < Size; step *= 2)
        {
            if (Rank % (2 * step) != 0)
            {
                Send(Arrays.Flatten(own), Rank - step);
                break;
            }

            if (Rank + step < Size)
            {
                own = merge(own, Arrays.Unflatten(Receive(Rank + step)));
            }
        }

        return Size == 1 ? own : Arrays.Unflatten(FromFirst(Rank == 0 ? Arrays.Flatten(own) : []));
    }

    /// <summary>The first rank's values.</summary>
    public double[] FromFirst(double[] values)
    {
        int step = Rank == 0 ? (int)BitOperations.RoundUpToPowerOf2((uint)Size) : Rank & -Rank;
        values = Rank == 0 ? values : Receive(Rank - step);
        for (step /= 2; step > 0; step /= 2)
        {
            if (Rank + step < Size)
            {
                Send(values, Rank + step);
            }
        }

        return values;
    }

    protected abstract void Send(double[] values, int rank);

    protected abstract double[] Receive(int rank);
}
