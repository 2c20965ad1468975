using KllrGpu.Catalogs.Npy;

namespace KllrGpu.Catalogs.Tests.Npy;

public sealed class NpyWriterTests
{
    [Fact]
    public void NumPyLoadsBlocksAsOneArray()
    {
        double[] x = [.. Enumerable.Range(0, 50_000).Select(row => row / 7.0)];
        double[] y = [.. x.Select(value => -value)];
        using var folder = new TempFolder();
        using (FileStream stream = File.Create(folder["out.npy"]))
        {
            var writer = new NpyWriter(stream, ["x", "M☉'s"], x.Length);
            writer.Write([x.AsMemory(..3), y.AsMemory(..3)]);
            writer.Write([x.AsMemory(3..), y.AsMemory(3..)]);
        }

        Python.Run(
            """
            import numpy as np
            table = np.load("out.npy", mmap_mode="r")
            assert table.dtype == [("x", "f8"), ("M☉'s", "f8")] and table.offset % 64 == 0
            assert np.array_equal(table["x"], np.arange(50000) / 7) and np.array_equal(table["M☉'s"], -table["x"])
            """,
            folder.Root);
    }

    [Fact]
    public void RefusesMoreRowsThanItsHeaderDeclares()
    {
        var writer = new NpyWriter(Stream.Null, ["x"], rows: 2);
        Assert.Throws<ArgumentOutOfRangeException>(() => writer.Write([new double[3]]));
    }
}
