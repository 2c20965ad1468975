namespace KllrGpu.Quantiles;

/// <summary>
/// The resampling of the quantiles. Rows, or whole clusters, are hashed into groups, and a realization gives each group
/// a Poisson count. The same counts serve every point, quantile and response.
/// </summary>
internal sealed class GroupCounts
{
    public const int Groups = 1 << GroupBits;

    private const int GroupBits = 8;

    /// <summary>Each count less 1, as [group][realization], padded to whole vectors.</summary>
    private readonly float[][] _excess = new float[Groups][];

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public GroupCounts(long seed, int realizations)
    {
        Realizations = realizations;
        for (int group = 0; group < Groups; group++)
        {
            ulong key = Counts.Key(Counts.Key(Groups, (ulong)seed), (ulong)group);
            _excess[group] = new float[(realizations / Vector<float>.Count + 1) * Vector<float>.Count];
            for (int number = 0; number < realizations; number++)
            {
                _excess[group][number] = Counts.Of(Draw.Poisson, key, number) - 1;
            }
        }
    }

    public int Realizations { get; }

    public static int GroupOf(ulong key) => (int)(key >> (64 - GroupBits));

    /// <summary>
    /// Turns the groups' weights among a random share of some rows into their shares of all. Fewer rows stray further
    /// from even shares, by the root of their number, and that is taken back.
    /// </summary>
    public static void ToShares(Span<double> weights, double shareOfRows)
    {
        double total = 0, damping = Math.Sqrt(shareOfRows);
        foreach (double weight in weights)
        {
            total += weight;
        }

        foreach (ref double weight in weights)
        {
            weight = 1.0 / Groups + (total > 0 ? damping * (weight / total - 1.0 / Groups) : 0);
        }
    }

    /// <summary>How far each realization moves a sum to which each group adds a term.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public ReadOnlySpan<double> Changes(ReadOnlySpan<double> terms)
    {
        var changes = new double[_excess[0].Length];
        Span<Vector<double>> sums = MemoryMarshal.Cast<double, Vector<double>>(changes.AsSpan());
        for (int group = 0; group < Groups; group++)
        {
            ReadOnlySpan<Vector<float>> counts = MemoryMarshal.Cast<float, Vector<float>>(_excess[group]);
            for (int i = 0; i < counts.Length; i++)
            {
                sums[2 * i] += Vector.WidenLower(counts[i]) * terms[group];
                sums[2 * i + 1] += Vector.WidenUpper(counts[i]) * terms[group];
            }
        }

        return changes.AsSpan(0, Realizations);
    }
}
