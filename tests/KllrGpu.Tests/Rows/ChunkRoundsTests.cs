using KllrGpu.Data;

namespace KllrGpu.Tests.Rows;

/// <summary>The readings in which several threads prepare batches for one set of sums.</summary>
public class ChunkRoundsTests
{
    private static readonly Table Sample = Table.Sample(150_000, 5);

    private static readonly FitOptions Direct = Fits.Plain with { Method = Method.Direct, Range = (0, 1), Bins = 2 };

    [Theory]
    [InlineData(Method.Direct, 700)]
    [InlineData(Method.Direct, 60_000)]
    [InlineData(Method.Summary, 9_000)]
    public void ThreadsChangeOnlyTheRoundingAndARerunNotEvenThat(Method method, int chunkRows)
    {
        // A stretch of missing rows leaves some threads with nothing to add.
        double[] y = Sample.Map(row => row is > 50_000 and < 80_000 ? double.NaN : Sample["y"][row]);
        Catalog catalog = Sample.With("y", y).Catalog(chunkRows: chunkRows);
        FitOptions options = Fits.Plain with { Method = method, Bootstrap = 8, Resampling = Resampling.Poisson };
        FitResult many = catalog.Fit(options with { Threads = 7 }), again = catalog.Fit(options with { Threads = 7 });

        Tolerance.Same(catalog.Fit(options with { Threads = 1 }), many);
        Assert.Equal(many.Slope().Realization(7), again.Slope().Realization(7));
    }

    [Fact]
    public void SeveralChunksAreReadAtOnceAndAllAreReleased()
    {
        var catalog = new Watched(Sample.Catalog(chunkRows: 10_000));
        catalog.Fit(Direct with { Threads = 4 });

        Assert.Equal((4, 0), (catalog.MostOpen, catalog.Open));
    }

    [Fact]
    public void TheEarliestBadRowIsBlamedThoughALaterOneIsMetFirst()
    {
        // The first thread pauses with a full batch long before its bad row.
        Table table = Sample.With("w", Sample.Map(row => row is 74_000 ? -1 : row is 75_001 ? -2 : 1));
        var catalog = new Watched(table.Catalog(chunkRows: 75_000));

        Refusal.Says<CatalogException>("'w' is -1", () => catalog.Fit(Direct with { Weight = "w", Threads = 2 }));
        Assert.Equal(0, catalog.Open);
    }

    /// <summary>Counts the chunks that have been handed over and not yet released.</summary>
    private sealed class Watched(Catalog rows) : Catalog
    {
        public override long? RowCount => rows.RowCount;

        public int Open { get; private set; }

        public int MostOpen { get; private set; }

        internal override IEnumerable<Chunk> Read(ReadRequest request) => rows.Read(request).Select(chunk =>
        {
            MostOpen = Math.Max(MostOpen, ++Open);
            return new Held(chunk, () => Open--);
        });
    }

    private sealed class Held(Chunk chunk, Action release) : Chunk(chunk.FirstRow, chunk.Rows)
    {
        public override void Read(int start, ColumnBlock block) => chunk.Read(start, block);

        public override void Dispose()
        {
            release();
            base.Dispose();
        }
    }
}
