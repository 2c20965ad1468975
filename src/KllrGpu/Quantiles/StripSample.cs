using MathNet.Numerics.Statistics;

namespace KllrGpu.Quantiles;

/// <summary>
/// A sample of one strip's rows, in which heavy rows are the likelier. Each row draws a lot, a uniform number over its
/// weight, and the least lots are kept. So the sample is the same however the rows were shared out.
/// </summary>
/// <param name="size">The rows to keep.</param>
/// <param name="columns">The values of a row: its lot, its weight, its scale and its responses.</param>
internal sealed class StripSample(int size, int columns)
{
    public const int LotColumn = 0, WeightColumn = 1, ScaleColumn = 2, FirstResponse = 3;

    private readonly List<double> _values = [];

    /// <summary>The rows of the strip, kept or not. Counting may stop once they are not few.</summary>
    public long Rows { get; set; }

    /// <summary>Whether the strip has no more rows than it would have tiles.</summary>
    public bool AreFew => Rows <= 2 * size;

    /// <summary>The least lot that was turned away.</summary>
    public double Limit { get; private set; } = double.PositiveInfinity;

    public int Count => _values.Count / columns;

    /// <summary>An estimate of the weight of all the strip's rows.</summary>
    public double Weight => Enumerable.Range(0, Count).Sum(WeightOf);

    /// <summary>The same for their number.</summary>
    public double EstimatedRows => Enumerable.Range(0, Count).Sum(row => WeightOf(row) / this[row, WeightColumn]);

    public double this[int row, int column] => _values[row * columns + column];

    /// <summary>The weight that a kept row stands for.</summary>
    public double WeightOf(int row) => Math.Max(this[row, WeightColumn], 1 / Limit);

    public void Add(ReadOnlySpan<double> rows)
    {
        _values.AddRange(rows);
        if (2 * Count > 3 * size)
        {
            Trim();
        }
    }

    /// <summary>Takes in another sample of the strip, as <see cref="ToArray"/> gave it.</summary>
    public void Merge(double[] other)
    {
        (Rows, Limit) = (Rows + (long)other[0], Math.Min(Limit, other[1]));
        _values.AddRange(other.AsSpan(2));
        Trim();
    }

    public double[] ToArray() => [Rows, Limit, .. _values];

    /// <summary>Puts the rows in the order of their lots, which does not depend on the threads.</summary>
    public void Settle()
    {
        Trim();
        double[] unsorted = [.. _values], lots = Lots();
        int[] order = [.. Enumerable.Range(0, Count)];
        Array.Sort(lots, order);
        _values.Clear();
        Array.ForEach(order, row => _values.AddRange(unsorted.AsSpan(row * columns, columns)));
    }

    private double[] Lots()
    {
        var lots = new double[Count];
        for (int row = 0; row < lots.Length; row++)
        {
            lots[row] = this[row, LotColumn];
        }

        return lots;
    }

    private void Trim()
    {
        Limit = Count > size ? Math.Min(Limit, ArrayStatistics.OrderStatisticInplace(Lots(), size + 1)) : Limit;
        Span<double> values = CollectionsMarshal.AsSpan(_values);
        int kept = 0;
        for (int start = 0; start < values.Length; start += columns)
        {
            if (values[start + LotColumn] < Limit)
            {
                values.Slice(start, columns).CopyTo(values[kept..]);
                kept += columns;
            }
        }

        CollectionsMarshal.SetCount(_values, kept);
    }
}
