using KllrGpu.Arrow;
using Microsoft.Data.Analysis;

namespace KllrGpu.DataFrames;

/// <summary>Makes catalogs of Microsoft.Data.Analysis data frames.</summary>
public static class DataFrameCatalog
{
    /// <summary>
    /// A catalog over a frame's numeric and boolean columns. Nulls become NaN, and other columns are left out.
    /// </summary>
    /// <param name="frame">
    /// It must not change while the catalog is in use: integers and floats without nulls are read where they lie.
    /// </param>
    public static Catalog ToCatalog(this DataFrame frame)
    {
        ArgumentNullException.ThrowIfNull(frame);

        // Record batches are a frame's only view of its own buffers that makes no copy.
        var numeric = new DataFrame(frame.Columns.Select(ForArrow).OfType<DataFrameColumn>());
        return numeric.ToArrowRecordBatches().ToList().ToCatalog();
    }

    // A frame keeps decimals and booleans in layouts other than Arrow's.
    private static DataFrameColumn? ForArrow(DataFrameColumn column) => column switch
    {
        PrimitiveDataFrameColumn<decimal> values =>
            new DoubleDataFrameColumn(column.Name, values.Select(value => (double?)value)),
        PrimitiveDataFrameColumn<bool> values =>
            new ByteDataFrameColumn(column.Name, values.Select(value => (byte?)value?.CompareTo(false))),
        _ => Type.GetTypeCode(column.DataType) is >= TypeCode.SByte and <= TypeCode.Double ? column : null,
    };
}
