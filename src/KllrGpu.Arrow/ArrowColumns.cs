using System.Numerics;
using System.Runtime.InteropServices;
using Apache.Arrow;
using Apache.Arrow.Types;

namespace KllrGpu.Arrow;

/// <summary>Turns Arrow arrays into columns, without a copy where the values can be used as they lie.</summary>
internal static class ArrowColumns
{
    /// <summary>The columns that an array gives: none, unless it holds numbers or fixed-size lists of them.</summary>
    public static IEnumerable<Column> Of(string name, IArrowArray array)
    {
        if (array is FixedSizeListArray lists && NumbersIn(lists.Values) is { } elements)
        {
            int size = ((FixedSizeListType)lists.Data.DataType).ListSize;
            return Enumerable.Range(0, size).Select(element => Converted(
                $"{name}[{element}]",
                lists.Length,
                row => lists.IsNull(row) ? double.NaN : elements.Read(((lists.Offset + row) * size) + element)));
        }

        return NumbersIn(array) is { } numbers
            ? [numbers.InPlace?.Invoke(name) ?? Converted(name, array.Length, numbers.Read)]
            : [];
    }

    private static Numbers? NumbersIn(IArrowArray array) => array switch
    {
        DoubleArray values => Primitive(values),
        FloatArray values => Primitive(values),
        HalfFloatArray values => Primitive(values),
        Int64Array values => Primitive(values),
        Int32Array values => Primitive(values),
        Int16Array values => Primitive(values),
        Int8Array values => Primitive(values),
        UInt64Array values => Primitive(values),
        UInt32Array values => Primitive(values),
        UInt16Array values => Primitive(values),
        UInt8Array values => Primitive(values),
        BooleanArray values => new(row => values.GetValue(row) is { } flag ? (flag ? 1 : 0) : double.NaN),
        Decimal128Array values => new(row => values.GetSqlDecimal(row)?.ToDouble() ?? double.NaN),
        DictionaryArray coded when (NumbersIn(coded.Indices), NumbersIn(coded.Dictionary)) is ({ } keys, { } values) =>
            new(row => keys.Read(row) is >= 0 and var key ? values.Read((int)key) : double.NaN),
        NullArray => new(_ => double.NaN),
        _ => null,
    };

    private static Numbers Primitive<T>(PrimitiveArray<T> array)
        where T : unmanaged, INumberBase<T>
    {
        // A memory manager must offer a writable span, but a catalog only ever reads it.
        Span<T> Values() => MemoryMarshal.CreateSpan(ref MemoryMarshal.GetReference(array.Values), array.Length);
        return new Numbers(
            row => array.IsNull(row) ? double.NaN : double.CreateTruncating(array.Values[row]),
            array.NullCount > 0 ? null : name => Column.Of(name, DeferredMemory<T>.Of(array.Length, Values)));
    }

    private static Column Converted(string name, int rows, Func<int, double> read) =>
        Column.Of(name, DeferredMemory<double>.Computed(rows, read));

    /// <param name="Read">Gives the value of a row, or NaN for null.</param>
    /// <param name="InPlace">Names the array's own memory as a column, if it needs no converting.</param>
    private sealed record Numbers(Func<int, double> Read, Func<string, Column>? InPlace = null);
}
