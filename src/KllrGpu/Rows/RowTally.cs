using KllrGpu.Data;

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

    /// <summary>Those among them that are −∞, as the logarithm of 0 is.</summary>
    public long[] LogsOfZero { get; private init; } = new long[columns];

    /// <summary>The least scale in use.</summary>
    public double Low { get; set; } = double.PositiveInfinity;

    /// <summary>The greatest scale in use.</summary>
    public double High { get; set; } = double.NegativeInfinity;

    /// <summary>The least value in use of each column.</summary>
    public double[] Lows { get; private init; } = [.. Enumerable.Repeat(double.PositiveInfinity, columns)];

    /// <summary>The greatest value in use of each column.</summary>
    public double[] Highs { get; private init; } = [.. Enumerable.Repeat(double.NegativeInfinity, columns)];

    /// <summary>What the catalog had to say of its files and rows.</summary>
    public IReadOnlyList<LoggedWarning> Warnings { get; set; } = [];

    /// <summary>The counts that <see cref="ToArray"/> gave.</summary>
    public static RowTally Of(double[] values) => new RowTally(values.Length - 5).WithCounts(values);

    /// <summary>The tally that <see cref="ToArrays"/> gave.</summary>
    public static RowTally Of(double[][] arrays) => new RowTally(arrays[1].Length)
    {
        Lows = arrays[1],
        Highs = arrays[2],
        LogsOfZero = Array.ConvertAll(arrays[3], count => (long)count),
        Warnings = WarningLog.Unpack(arrays[4]),
    }.WithCounts(arrays[0]);

    /// <summary>The counts and the range of the scale, as a summary's file holds them.</summary>
    public double[] ToArray() => [Read, Used, Dropped, Low, High, .. Array.ConvertAll(Missing, count => (double)count)];

    /// <summary>All of the tally, for other ranks and for a checkpoint.</summary>
    public double[][] ToArrays() =>
        [ToArray(), [.. Lows], [.. Highs], [.. LogsOfZero.Select(count => (double)count)], WarningLog.Pack(Warnings)];

    /// <summary>All that is known of the whole catalog, with the rows that a subset uses and their scales.</summary>
    public RowTally ForSubset(RowTally subset)
    {
        RowTally copy = new RowTally(Missing.Length).Add(this);
        (copy.Used, copy.Low, copy.High, copy.Warnings) = (subset.Used, subset.Low, subset.High, Warnings);
        return copy;
    }

    public void Use(RowBatch rows)
    {
        ColumnScan scan = ColumnScan.Of(rows[0]);
        (Used, Low, High) = (Used + rows.Count, Math.Min(Low, scan.Low), Math.Max(High, scan.High));
    }

    /// <summary>Widens a column's range to take in some values.</summary>
    public void Cover(int column, double low, double high) =>
        (Lows[column], Highs[column]) = (Math.Min(Lows[column], low), Math.Max(Highs[column], high));

    public RowTally Add(RowTally other)
    {
        Read += other.Read;
        Used += other.Used;
        Dropped += other.Dropped;
        Low = Math.Min(Low, other.Low);
        High = Math.Max(High, other.High);
        Warnings = other.Warnings.Count == 0 ? Warnings : WarningLog.Merge([.. Warnings, .. other.Warnings]);
        for (int column = 0; column < other.Missing.Length; column++)
        {
            Missing[column] += other.Missing[column];
            LogsOfZero[column] += other.LogsOfZero[column];
            Cover(column, other.Lows[column], other.Highs[column]);
        }

        return this;
    }

    private RowTally WithCounts(double[] values)
    {
        (Read, Used, Dropped, Low, High) = ((long)values[0], (long)values[1], (long)values[2], values[3], values[4]);
        Array.ConvertAll(values[5..], count => (long)count).CopyTo(Missing, 0);
        return this;
    }
}
