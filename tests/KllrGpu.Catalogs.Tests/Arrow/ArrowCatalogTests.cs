using Apache.Arrow;
using Apache.Arrow.Types;
using KllrGpu.Arrow;

namespace KllrGpu.Catalogs.Tests.Arrow;

public sealed class ArrowCatalogTests
{
    private const double NaN = double.NaN;

    [Fact]
    public void ReadsEachNumericTypeWithNullsAsNaN()
    {
        using RecordBatch batch = Assorted();

        Assert.Equal(
            [[0.5, 1.5, 2.5], [1, NaN, 3], [-1, 0, 1], [1, 2, 1e19], [1, 0, NaN], [1.25, NaN, -3], [7, NaN, 5]],
            batch.ToCatalog().Load("double", "float", "int16", "uint64", "bool", "decimal", "coded"));
    }

    [Fact]
    public void HonoursTheOffsetOfASlice()
    {
        using RecordBatch batch = Assorted();

        Assert.Equal(
            [[1.5, 2.5], [NaN, 3], [0, 1], [0, NaN], [NaN, 5], [NaN, 4], [NaN, NaN]],
            batch.Slice(1, 2).ToCatalog().Load("double", "float", "int16", "bool", "coded", "list[0]", "list[1]"));
    }

    [Fact]
    public void LeavesOutColumnsThatHoldNoNumbers()
    {
        using RecordBatch batch = Assorted();
        Assert.Throws<OptionException>(() => batch.ToCatalog().Load("text"));
    }

    [Fact]
    public void ReadsDoublesWhereTheyLie()
    {
        byte[] bytes = new byte[sizeof(double)];
        using var batch = Batch(("x", new DoubleArray(new ArrowBuffer(bytes), ArrowBuffer.Empty, 1, 0, 0)));
        Catalog catalog = batch.ToCatalog();
        catalog.Load("x");
        BitConverter.TryWriteBytes(bytes, 2.5);

        Assert.Equal([[2.5]], catalog.Load("x"));
    }

    [Fact]
    public void JoinsBatchesAndCountsThoseInMemory()
    {
        using RecordBatch batch = Assorted();
        RecordBatch[] batches = [batch, batch.Slice(0, 0), batch.Slice(2, 1)];
        Catalog streamed = batches.Where(_ => true).ToCatalog();

        Assert.Equal(4, batches.ToCatalog().RowCount);
        Assert.Null(streamed.RowCount);
        Assert.All([batches.ToCatalog(), streamed], catalog => Assert.Equal([[1, NaN, 3, 3]], catalog.Load("float")));
    }

    private static RecordBatch Assorted()
    {
        var lists = new FixedSizeListArray(
            new FixedSizeListType(Int32Type.Default, 2),
            length: 3,
            new Int32Array.Builder().AppendRange([0, 1, 2, 3, 4]).AppendNull().Build(),
            new ArrowBuffer(new byte[] { 0b101 }),
            nullCount: 1);
        var coded = new DictionaryArray(
            new DictionaryType(Int8Type.Default, DoubleType.Default, ordered: false),
            new Int8Array.Builder().Append(1).AppendNull().Append(0).Build(),
            new DoubleArray.Builder().AppendRange([5, 7]).Build());
        return Batch(
            ("double", new DoubleArray.Builder().AppendRange([0.5, 1.5, 2.5]).Build()),
            ("float", new FloatArray.Builder().Append(1).AppendNull().Append(3).Build()),
            ("int16", new Int16Array.Builder().AppendRange([-1, 0, 1]).Build()),
            ("uint64", new UInt64Array.Builder().AppendRange([1, 2, (ulong)1e19]).Build()),
            ("bool", new BooleanArray.Builder().Append(true).Append(false).AppendNull().Build()),
            ("decimal", new Decimal128Array.Builder(new(9, 2)).Append(1.25m).AppendNull().Append(-3m).Build()),
            ("text", new StringArray.Builder().AppendRange(["a", "b", "c"]).Build()),
            ("coded", coded),
            ("list", lists));
    }

    private static RecordBatch Batch(params (string Name, IArrowArray Array)[] columns) => new(
        new Schema(columns.Select(column => new Field(column.Name, column.Array.Data.DataType, true)), null),
        columns.Select(column => column.Array),
        columns[0].Array.Length);
}
