namespace KllrGpu.Catalogs.Tests;

public sealed class CatalogFileTests : IDisposable
{
    private readonly TempFolder _folder = new();

    public void Dispose() => _folder.Dispose();

    [Theory]
    [InlineData(Resampling.Poisson)]
    [InlineData(Resampling.Grouped)]
    public void OneTableGivesTheSameFitAndRealizationsInEveryFormatAsInMemory(Resampling resampling)
    {
        // Enough rows that the text takes several blocks, and the fit more than a look at the first rows.
        const int Rows = 60_000;
        var random = new Random(1);
        double[] x = [.. Enumerable.Range(0, Rows).Select(_ => random.NextDouble())];
        double[] y = [.. x.Select((value, row) => row % 97 == 5 ? double.NaN : value + random.NextDouble())];
        File.WriteAllBytes(_folder["raw"], [.. x.Concat(y).SelectMany(BitConverter.GetBytes)]);
        Python.Run(
            """
            import h5py, numpy as np
            from astropy.table import Table
            x, y = np.fromfile('raw').reshape(2, -1)
            table = Table({'x': x, 'y': y})
            table.write('t.fits')
            table.write('t.csv')
            np.save('t.npy', table.as_array())
            np.savetxt('t.txt.gz', np.c_[x, y], header='x y')
            with h5py.File('t.hdf5', 'w') as file:
                file['x'], file['y'] = x, y
            """,
            _folder.Root);

        double[] expected = Slopes(Catalog.FromColumns(Column.Of("x", x), Column.Of("y", y)));
        Assert.All(Directory.GetFiles(_folder.Root, "t.*"), path => Assert.All(
            expected.Zip(Slopes(CatalogFile.Open(path))),
            pair => Assert.True(Math.Abs(pair.First - pair.Second) < 1e-10, path)));

        double[] Slopes(Catalog catalog)
        {
            var options = new FitOptions { X = ["x"], Y = ["y"], Bins = 4, Bootstrap = 8, Resampling = resampling };
            Curve slope = Kllr.Fit(catalog, options, cancellation: TestContext.Current.CancellationToken).Slope();
            return [.. slope.Values, .. Enumerable.Range(0, options.Bootstrap).SelectMany(slope.Realization)];
        }
    }
}
