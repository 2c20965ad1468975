namespace KllrGpu.Execution;

/// <summary>
/// Processes that run the same fit, each on its share of the rows. They merge the result of every pass, and take every
/// solution from the first, so that all make the same choices whatever their hardware.
/// </summary>
internal abstract class Team
{
    /// <summary>Copying a longer array into a message and out again costs more than a message of its own.</summary>
    private const int MostPacked = 1024;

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
                SendArrays(own, Rank - step);
                break;
            }

            if (Rank + step < Size)
            {
                own = merge(own, ReceiveArrays(Rank + step));
            }
        }

        return FromFirst(own, SendArrays, ReceiveArrays);
    }

    /// <summary>The first rank's values.</summary>
    public double[] FromFirst(double[] values) => FromFirst(values, Send, Receive);

    protected abstract void Send(double[] values, int rank);

    protected abstract double[] Receive(int rank);

    private T FromFirst<T>(T values, Action<T, int> send, Func<int, T> receive)
    {
        int step = Rank == 0 ? (int)BitOperations.RoundUpToPowerOf2((uint)Size) : Rank & -Rank;
        values = Rank == 0 ? values : receive(Rank - step);
        for (step /= 2; step > 0; step /= 2)
        {
            if (Rank + step < Size)
            {
                send(values, Rank + step);
            }
        }

        return values;
    }

    /// <summary>Short arrays go together, after the places of the long ones. Those follow as they are.</summary>
    private void SendArrays(double[][] arrays, int rank)
    {
        int[] apart = [.. Enumerable.Range(0, arrays.Length).Where(i => arrays[i].Length > MostPacked)];
        double[][] packed = Array.ConvertAll(arrays, array => array.Length > MostPacked ? [] : array);
        Send(Arrays.Flatten([Array.ConvertAll(apart, i => (double)i), .. packed]), rank);
        Array.ForEach(apart, i => Send(arrays[i], rank));
    }

    private double[][] ReceiveArrays(int rank)
    {
        double[][] arrays = Arrays.Unflatten(Receive(rank));
        Array.ForEach(arrays[0], i => arrays[1 + (int)i] = Receive(rank));
        return arrays[1..];
    }
}
