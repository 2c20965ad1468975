namespace KllrGpu.Rows;

/// <summary>What a pass over the rows saw.</summary>
internal sealed class RowTally(int columns)
{
    public long Read { get; set; }

    public long Used { get; set; }

    /// <summary>The rows that a missing value removed.</summary>
    public long Dropped { get; set; }

    /// <summary>The missing values of each column.</summary>
    public long[] Missing { get; } = new long[columns];

    /// <summary>The least scale in use.</summary>
    public double Low { get; set; } = double.PositiveInfinity;

    /// <summary>The greatest scale in use.</summary>
    public double High { get; set; } = double.NegativeInfinity;

    public static RowTally Of(double[] values)
    {
        var tally = new RowTally(values.Length - 5)
        {
            Read = (long)values[0],
            Used = (long)values[1],
            Dropped = (long)values[2],
            Low = values[3],
            High = values[4],
        };
        Array.ConvertAll(values[5..], count => (long)count).CopyTo(tally.Missing, 0);
        return tally;
    }

    public static double[] Merge(double[] first, double[] second)
    {
        RowTally tally = Of(first);
        tally.Add(Of(second));
        return tally.ToArray();
    }

    public double[] ToArray() => [Read, Used, Dropped, Low, High, .. Array.ConvertAll(Missing, count => (double)count)];

    /// <summary>These counts of rows read and dropped, with the rows that a subset uses.</summary>
    public RowTally ForSubset(RowTally subset)
    {
        RowTally copy = Of(ToArray());
        (copy.Used, copy.Low, copy.High) = (subset.Used, subset.Low, subset.High);
        return copy;
    }

    public void Use(RowBatch rows)
    {
        ColumnScan scan = ColumnScan.Of(rows[0]);
        (Used, Low, High) = (Used + rows.Count, Math.Min(Low, scan.Low), Math.Max(High, scan.High));
    }

    public void Add(RowTally other)
    {
        Read += other.Read;
        Used += other.Used;
        Dropped += other.Dropped;
        Low = Math.Min(Low, other.Low);
        High = Math.Max(High, other.High);
        for (int column = 0; column < other.Missing.Length; column++)
        {
            Missing[column] += other.Missing[column];
        }
    }
}
