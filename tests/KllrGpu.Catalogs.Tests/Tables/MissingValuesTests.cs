namespace KllrGpu.Catalogs.Tests.Tables;

public sealed class MissingValuesTests : IDisposable
{
    private const double NaN = double.NaN;

    private readonly TempFolder _folder = new();

    public void Dispose() => _folder.Dispose();

    [Fact]
    public void WhatAstropyMaskedIsMissingInEveryFormat()
    {
        Python.Run(
            """
            from astropy.table import MaskedColumn, Table
            table = Table({
                'x': MaskedColumn([1.5, 2.5, 3.5], mask=[0, 1, 0]),
                'n': MaskedColumn([1, 2, 3], mask=[1, 0, 0]),
                'p': MaskedColumn([[1.0, 2.0], [3.0, 4.0], [5.0, 6.0]], mask=[[0, 0], [1, 0], [0, 1]]),
            })
            table.write('t.hdf5', path='t')
            for kind in 'fits', 'ecsv':
                table.write(f'null.{kind}')
                table.write(f'mask.{kind}', serialize_method='data_mask')
            """,
            _folder.Root);
        string[] names = ["x", "n", "p[0]", "p[1]"];
        double[][] expected = [[1.5, NaN, 3.5], [NaN, 2, 3], [1, NaN, 5], [2, 4, NaN]];

        Assert.Equal(expected, CatalogFile.Open(_folder["t.hdf5"]).Load([.. names.Select(name => $"t/{name}")]));
        Assert.All(
            ["null.fits", "mask.fits", "null.ecsv", "mask.ecsv"],
            file => Assert.Equal(expected, CatalogFile.Open(_folder[file]).Load(names)));

        // Each file of a catalog has masks of its own, or none.
        Catalog both = CatalogFile.Open(_folder["*.fits"], new() { Where = "n > 0", Missing = [3.5] });
        Assert.Equal([NaN, NaN, NaN, NaN], both.Load("x")[0]);
    }

    [Fact]
    public void AColumnOfNumbersIsNoMask() =>
        Assert.Equal([1.5], CatalogFile.Open(_folder.Write("a.csv", "x,x.mask\n1.5,4\n")).Load("x")[0]);

    [Fact]
    public void SentinelsAreMissingBeforeAnyArithmeticOrFilter()
    {
        string path = _folder.Write("a.csv", "x,y\n" + string.Concat(Enumerable.Repeat("-1,1\n-999.0,2\n0,3\n", 7)));
        var options = new CatalogOptions { Missing = [-1, -999] };

        Assert.Equal(14, CatalogFile.Open(path, options).Load("x + 1")[0].Count(double.IsNaN));
        Assert.Equal(Enumerable.Repeat(3.0, 7), CatalogFile.Open(path, options with { Where = "x < 5" }).Load("y")[0]);
    }

    [Fact]
    public void ASentinelMatchesItsNearestValueInANarrowType()
    {
        Python.Run(
            """
            import numpy as np
            from astropy.table import Table
            table = Table({'single': np.float32([-99.9, 0.1]), 'half': np.float16([-99.9, 0.1])})
            np.save('a.npy', table.as_array())
            table.write('a.ecsv')
            """,
            _folder.Root);

        Assert.All(["a.npy", "a.ecsv"], file => Assert.Equal(
            [[NaN, 0.1f], [NaN, (double)(Half)0.1]],
            CatalogFile.Open(_folder[file], new() { Missing = [-99.9] }).Load("single", "half")));
    }
}
