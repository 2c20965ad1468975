using KllrGpu.DataFrames;
using Microsoft.Data.Analysis;

namespace KllrGpu.Catalogs.Tests.DataFrames;

public sealed class DataFrameCatalogTests
{
    [Fact]
    public void ReadsEachNumericTypeWithNullsAsNaN()
    {
        sbyte?[] values = [.. Enumerable.Range(0, 20_000).Select(row => row % 7 == 3 ? null : (sbyte?)(row % 100))];
        DataFrameColumn[] columns =
        [
            new DoubleDataFrameColumn("double", values.Select(value => (double?)value)),
            new SingleDataFrameColumn("float", values.Select(value => (float?)value)),
            new DecimalDataFrameColumn("decimal", values.Select(value => (decimal?)value)),
            new Int64DataFrameColumn("long", values.Select(value => (long?)value)),
            new UInt16DataFrameColumn("ushort", values.Select(value => (ushort?)value)),
            new SByteDataFrameColumn("sbyte", values),
        ];
        Catalog catalog = new DataFrame(columns).ToCatalog();

        Assert.Equal(values.Length, catalog.RowCount);
        Assert.All(columns, column =>
            Assert.Equal(values.Select(value => value ?? double.NaN), catalog.Load(column.Name)[0]));
    }

    [Fact]
    public void ReadsBooleansAndLeavesOutOtherColumns()
    {
        Catalog catalog = DataFrame.LoadCsvFromString("name,ok,mass\na,true,1.5\nb,,2\nc,false,3\n").ToCatalog();

        Assert.Equal([[1, double.NaN, 0], [1.5, 2, 3]], catalog.Load("ok", "mass"));
        Assert.Throws<OptionException>(() => catalog.Load("name"));
    }

    [Fact]
    public void AFrameWithoutRowsGivesNone() =>
        Assert.Equal([[]], new DataFrame(new DoubleDataFrameColumn("x")).ToCatalog().Load("x"));
}
