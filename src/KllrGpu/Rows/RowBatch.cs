using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using KllrGpu.Data;
using KllrGpu.Kernels;

namespace KllrGpu.Rows;

/// <summary>Usable rows, by column, with the keys of their bootstrap counts.</summary>
internal sealed class RowBatch(int columns, int capacity)
{
    /// <summary>The rows of one <see cref="FetchAhead"/>.</summary>
    public const int FetchRows = 64;

    /// <summary>Lets a vector be loaded from the last row.</summary>
    private const int Padding = 8;

    public int Columns => columns;

    public int Capacity { get; private set; } = capacity;

    public int Count { get; set; }

    /// <summary>The distance between two values of a row.</summary>
    public int Stride => Capacity + Padding;

    public double[] Values { get; private set; } = new double[columns * (capacity + Padding)];

    public ulong[] Keys { get; private set; } = new ulong[capacity];

    /// <summary>The address that each column was copied from, if this is a catalog's own block.</summary>
    public nint[] Sources { get; init; } = [];

    public Span<double> this[int column] => Values.AsSpan(column * Stride, Count);

    public Strided<HostBuffer<double>> View(int row) => new(Values, row, Stride);

    /// <summary>
    /// Asks for a few rows of the block after next. A loop that calls this as it goes never waits for memory,
    /// whereas a whole block is more than a core can have on its way at once.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void FetchAhead(nint start)
    {
        foreach (nint source in Sources)
        {
            for (nint row = start; row < start + FetchRows; row += Prefetch.Line)
            {
                Prefetch.Later(source, row + 2 * ColumnBlock.Capacity);
            }
        }
    }

    /// <summary>The rows that <see cref="ToArray"/> gave.</summary>
    public static RowBatch Of(int columns, double[] values)
    {
        int count = values.Length / (columns + 1);
        var rows = new RowBatch(columns, count) { Count = count };
        for (int column = 0; column < columns; column++)
        {
            values.AsSpan(column * count, count).CopyTo(rows[column]);
        }

        MemoryMarshal.Cast<double, ulong>(values.AsSpan(columns * count)).CopyTo(rows.Keys);
        return rows;
    }

    /// <summary>Each column in turn, and then the bits of the keys.</summary>
    public double[] ToArray()
    {
        var values = new double[(columns + 1) * Count];
        for (int column = 0; column < columns; column++)
        {
            this[column].CopyTo(values.AsSpan(column * Count));
        }

        MemoryMarshal.Cast<ulong, double>(Keys.AsSpan(0, Count)).CopyTo(values.AsSpan(columns * Count));
        return values;
    }

    /// <summary>Appends some rows, for which there must be room. They may be later rows of this batch.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Append(RowBatch rows, ReadOnlySpan<int> picked)
    {
        for (int column = 0; column < columns; column++)
        {
            Gather(rows.Values.AsSpan(column * rows.Stride), picked, Values.AsSpan(column * Stride + Count));
        }

        Gather(rows.Keys, picked, Keys.AsSpan(Count));
        Count += picked.Length;
    }

    /// <summary>Removes the rows that lack a label. The labels are overwritten.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Keep(Span<int> labels, int label)
    {
        int kept = 0;
        for (int row = 0; row < Count; row++)
        {
            int step = labels[row] == label ? 1 : 0;
            labels[kept] = row;
            kept += step;
        }

        Count = 0;
        Append(this, labels[..kept]);
    }

    /// <summary>Appends rows of another batch, growing if need be.</summary>
    public void Append(RowBatch rows, int start, int count)
    {
        if (Count + count > Capacity)
        {
            var larger = new RowBatch(columns, Math.Max(2 * Capacity, Count + count));
            larger.Append(this, 0, Count);
            (Capacity, Values, Keys) = (larger.Capacity, larger.Values, larger.Keys);
        }

        for (int column = 0; column < columns; column++)
        {
            rows.Values.AsSpan(column * rows.Stride + start, count).CopyTo(Values.AsSpan(column * Stride + Count));
        }

        rows.Keys.AsSpan(start, count).CopyTo(Keys.AsSpan(Count));
        Count += count;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void Gather<T>(ReadOnlySpan<T> source, ReadOnlySpan<int> picked, Span<T> destination)
    {
        destination = destination[..picked.Length];
        for (int i = 0; i < picked.Length; i++)
        {
            destination[i] = source[picked[i]];
        }
    }
}
