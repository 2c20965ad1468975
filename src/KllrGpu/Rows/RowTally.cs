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

    /// <summary>The same counts of rows read and dropped, for a subset to add its own rows to.</summary>
    public RowTally WithNoneUsed()
    {
        var copy = new RowTally(Missing.Length) { Read = Read, Dropped = Dropped };
        Missing.CopyTo(copy.Missing, 0);
        return copy;
    }

    public void Use(RowBatch rows)
    {
        ColumnScan scan = ColumnScan.Copy(rows[0], rows[0]);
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
