namespace KllrGpu.Sums;

/// <summary>A cell's sums in cache lines: eight powers of the position t, times one factor per line.</summary>
internal sealed class ScatterLayout
{
    public const int Line = Prefetch.Line;

    /// <summary>The rows that a group's queue holds.</summary>
    public const int QueuedRows = 32;

    /// <summary>Queueing a row costs about as much as adding it to this many lines at once.</summary>
    private const int MostUnqueuedLines = 8;

    public ScatterLayout(CellLayout cells)
    {
        int position = new Variables(cells.Model).Offset(0);
        var factors = new MonomialSet();
        Places = new int[cells.Sums.Count];
        for (int sum = 0; sum < Places.Length; sum++)
        {
            int power = cells.Sums[sum][position] % Line;
            Places[sum] = factors.Add(cells.Sums[sum].Times(position, -power)) * Line + power;
        }

        Factors = new TermProgram(cells.Model, Window.Cell, factors);
    }

    public TermProgram Factors { get; }

    /// <summary>Where each of the cell's sums lies.</summary>
    public int[] Places { get; }

    /// <summary>The doubles of one group.</summary>
    public int Size => Factors.Shape.Sums * Line;

    /// <summary>The doubles of a group's queue, or 0 if it has none.</summary>
    public int Queue => Factors.Shape.Sums > MostUnqueuedLines ? QueuedRows * Factors.Shape.Model.Columns : 0;
}
