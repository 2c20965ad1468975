namespace KllrGpu.Quantiles;

/// <summary>One row of one response, with the bootstrap's group for it. It is four doubles.</summary>
internal readonly record struct LooseRow(double Scale, double Y, double Weight, double Group)
{
    public Tile AsTile() => new(Scale, Y, Weight, Weight * Weight, (int)Group);

    /// <summary>Sorts rows by their scale, in an order that does not depend on how they were read.</summary>
    public static void Sort(Span<LooseRow> rows)
    {
        var scales = new double[rows.Length];
        for (int row = 0; row < rows.Length; row++)
        {
            scales[row] = rows[row].Scale;
        }

        scales.AsSpan().Sort(rows);
        for (int start = 0, tied; start < rows.Length; start += tied)
        {
            tied = scales.AsSpan(start).IndexOfAnyExcept(scales[start]);
            tied = tied > 0 ? tied : rows.Length - start;
            rows.Slice(start, tied).Sort((one, other) => (one.Y, one.Weight).CompareTo((other.Y, other.Weight)));
        }
    }
}
