using Parquet;
using Parquet.Schema;

namespace KllrGpu.Catalogs.Tests.Binary;

public sealed class OneTableSamples() : Samples("Binary/write_one_table.py");

/// <summary>Each format cuts the table into different chunks, which must change no result.</summary>
public sealed class SameFitTests(OneTableSamples samples) : IClassFixture<OneTableSamples>
{
    private const int Realizations = 8;

    [Theory]
    [InlineData("halos.npy")]
    [InlineData("halos.fits")]
    [InlineData("halos.fits.gz")]
    [InlineData("halos.h5")]
    [InlineData("chunked.h5")]
    public void AFileGivesTheFitAndRealizationsOfTheSameTableAsText(string name) => AssertFitsLikeText(samples[name]);

    [Fact]
    public async Task ParquetGivesTheFitAndRealizationsOfTheSameTableAsText()
    {
        const int GroupRows = 100_000;
        DataField[] fields = [new DataField<double>("mass"), new DataField<double>("gas")];
        double[][] columns = CatalogFile.Open(samples["halos.npy"]).Load("mass", "gas");
        CancellationToken cancellation = TestContext.Current.CancellationToken;
        await using (FileStream stream = File.Create(samples["halos.parquet"]))
        await using (var writer = await ParquetWriter.CreateAsync(new(fields), stream, cancellationToken: cancellation))
        {
            for (int start = 0; start < columns[0].Length; start += GroupRows)
            {
                using ParquetRowGroupWriter group = writer.CreateRowGroup();
                foreach ((DataField field, double[] values) in fields.Zip(columns))
                {
                    await group.WriteAsync<double>(
                        field, values.AsMemory(start, GroupRows), cancellationToken: cancellation);
                }
            }
        }

        AssertFitsLikeText(samples["halos.parquet"]);
    }

    private static double[] Fit(string path, Resampling resampling)
    {
        var options = new FitOptions
        {
            X = ["mass"],
            Y = ["gas"],
            Grid = [13.2, 14, 15],
            Bootstrap = Realizations,
            Resampling = resampling,
        };
        FitResult fit = Kllr.Fit(CatalogFile.Open(path), options, null, TestContext.Current.CancellationToken);
        return
        [
            .. new[] { fit.Mean(), fit.Slope(), fit.Scatter() }.SelectMany(
                curve => curve.Values.Concat(Enumerable.Range(0, Realizations).SelectMany(curve.Realization))),
        ];
    }

    private void AssertFitsLikeText(string path) => Assert.All([Resampling.Poisson, Resampling.Grouped], resampling =>
        Assert.Equal(
            Fit(samples["halos.csv"], resampling),
            Fit(path, resampling),
            (want, got) => Math.Abs(got - want) <= 1e-8 * Math.Max(Math.Abs(want), 0.01)));
}
