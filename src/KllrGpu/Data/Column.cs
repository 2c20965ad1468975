using System.Numerics;
using KllrGpu.Data;

namespace KllrGpu;

/// <summary>A named column of numbers in memory, for <see cref="Catalog.FromColumns"/>.</summary>
public abstract class Column
{
    private Column(string name, int length)
    {
        ArgumentException.ThrowIfNullOrEmpty(name);
        Name = name;
        Length = length;
    }

    /// <summary>The name by which options refer to the column.</summary>
    public string Name { get; }

    internal int Length { get; }

    /// <summary>Names an array of any numeric type, without copying it.</summary>
    /// <typeparam name="T">The type of the values. Sums are in double precision whatever it is.</typeparam>
    /// <param name="name">The name by which options refer to the column.</param>
    /// <param name="values">One value per row.</param>
    public static Column Of<T>(string name, T[] values)
        where T : unmanaged, INumberBase<T>
    {
        ArgumentNullException.ThrowIfNull(values);
        return new Typed<T>(name, values);
    }

    /// <inheritdoc cref="Of{T}(string, T[])"/>
    public static Column Of<T>(string name, ReadOnlyMemory<T> values)
        where T : unmanaged, INumberBase<T> => new Typed<T>(name, values);

    internal abstract void Read(int start, ColumnBlock block, int column);

    private sealed class Typed<T>(string name, ReadOnlyMemory<T> values) : Column(name, values.Length)
        where T : unmanaged, INumberBase<T>
    {
        internal override void Read(int start, ColumnBlock block, int column)
        {
            if (this is Typed<double> doubles)
            {
                block.Lend(column, doubles.Values[start..]);
                return;
            }

            ReadOnlySpan<T> source = Values.Span.Slice(start, block.Rows);
            Span<double> destination = block.Fill(column);
            for (int row = 0; row < source.Length; row++)
            {
                destination[row] = double.CreateTruncating(source[row]);
            }
        }

        private ReadOnlyMemory<T> Values { get; } = values;
    }
}
