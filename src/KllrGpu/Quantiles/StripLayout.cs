using System.Runtime.Intrinsics;
using MathNet.Numerics.Statistics;

namespace KllrGpu.Quantiles;

/// <summary>
/// Cuts one response's rows in one strip into tiles, as a sample of them suggests: into slices of the scale, and those
/// into bins of the residual from a line that runs with the rows. A value that many rows share has tiles of its own.
/// </summary>
internal sealed class StripLayout
{
    /// <summary>The most values with tiles of their own.</summary>
    private const int MostShared = 8;

    /// <summary>A value is shared if this many rows of the sample have it.</summary>
    private const int LeastSharing = 3;

    /// <summary>A line that crosses a floor cuts a whole slice of it, so a floor's slices are finer.</summary>
    private const int FinerSlices = 8;

    /// <summary>The floats of a vector. One comparison finds a row's run of bins, and a second its bin.</summary>
    private const int Run = 16;

    private const int BinsPerPart = 8;
    private const int RowsForSlope = 400;

    /// <summary>The lower edge of each bin, and then that of each run, in units of the residuals' spread.</summary>
    private readonly float[] _edges = new float[BinEdges.Bins + Run];
    private readonly double[] _shared;
    private readonly (double Low, double High) _bounds;
    private readonly double _start, _perScale, _level, _slope, _perResidual;
    private readonly int _slices;

    /// <param name="samples">Those of the strip before, of this one, and of the one after.</param>
    /// <param name="column">The response's place in them.</param>
    /// <param name="bounds">The least and the greatest scale that the strip can hold.</param>
    /// <param name="slices">The slices that it needs, unless its relation is tight.</param>
    /// <param name="edges">The rule for its bins.</param>
    public StripLayout(
        StripSample?[] samples, int column, (double Low, double High) bounds, double slices, BinEdges edges)
    {
        Row[] rows = [.. RowsOf(samples[1], column).OrderBy(row => row.Scale)];
        double length = rows[^1].Scale - rows[0].Scale;
        (_bounds, _start) = (bounds, rows[0].Scale);
        _shared = [.. rows.CountBy(row => row.Y).Where(value => value.Value >= LeastSharing)
            .OrderByDescending(value => value.Value).Take(MostShared).Select(value => value.Key)];
        rows = Array.FindAll(rows, row => !_shared.Contains(row.Y)) is [_, ..] others ? others : rows;

        // The strips to each side lengthen the lever of the slope, whose error would tilt the tiles.
        double width = bounds.High - bounds.Low;
        _slope = TypicalSlope([.. samples.SelectMany(sample => RowsOf(sample, column).Take(RowsForSlope))
            .Where(row => !_shared.Contains(row.Y) && Math.Abs(row.Scale - bounds.Low - width / 2) <= 1.5 * width)
            .OrderBy(row => row.Scale)]);
        _level = rows.Select(row => row.Y).Median();
        double[] residuals = Array.ConvertAll(rows, row => Residual(row.Scale, row.Y));
        double[] weights = Array.ConvertAll(rows, row => row.Weight);
        Array.Sort(residuals, weights);
        _perResidual = Inverse(residuals[residuals.Length * 9 / 10] - residuals[residuals.Length / 10]);

        // Where the relation rises by more than its scatter, a line that is not quite parallel cuts many more bins. And
        // where responses are rounded, narrow slices keep two of their values out of one tile.
        double finer = (_shared.Length == MostShared ? 2 : 1) + Math.Abs(_slope) * length * _perResidual;
        _slices = length > 0 ? 1 + (int)(slices * Math.Min(finer, 3)) : 1;
        _perScale = Inverse(length > 0 ? length / _slices : width);
        double[] lower = [double.NegativeInfinity, .. edges.Among(residuals, weights)];
        for (int bin = 0; bin < BinEdges.Bins; bin++)
        {
            _edges[bin] = (float)(lower[bin] * _perResidual);
            _edges[BinEdges.Bins + bin / Run] = _edges[bin / Run * Run];
        }

        static double Inverse(double unit) => double.IsNormal(unit) ? 1 / unit : 1;
    }

    public int TileCount => _slices * (BinEdges.Bins + _shared.Length * FinerSlices);

    /// <summary>A part is a few bins, or a shared value, in all slices. Its weight is summed by group.</summary>
    public int PartCount => BinEdges.Bins / BinsPerPart + _shared.Length;

    /// <summary>Adds the first rows of a queue to the strip's tiles.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    [SkipLocalsInit]
    public void Add(in ResponseRows rows, int count, Span<TileSums> tiles)
    {
        Span<double> positions = stackalloc double[RowQueues.Capacity];
        Span<float> residuals = stackalloc float[RowQueues.Capacity];
        Span<int> places = stackalloc int[RowQueues.Capacity];
        for (int row = 0, half = Vector<double>.Count; row < count; row += 2 * half)
        {
            (Vector<long> first, Vector<double> low) = Slice(in rows, row, positions);
            (Vector<long> second, Vector<double> high) = Slice(in rows, row + half, positions);
            Vector.Narrow(first, second).CopyTo(places[row..]);
            Vector.Narrow(low, high).CopyTo(residuals[row..]);
        }

        // All places are found first, so that their cache lines are on their way before they are needed.
        ref float edges = ref MemoryMarshal.GetArrayDataReference(_edges);
        nint start = Prefetch.AddressOf(in MemoryMarshal.Cast<TileSums, double>(tiles)[0]);
        places = places[..count];
        for (int row = 0; row < places.Length; row++)
        {
            Prefetch.Soon(start, (nint)(places[row] += BinOf(ref edges, residuals[row])) * TileSums.Size);
        }

        ReadOnlySpan<double> responses = rows.Responses[..count], weights = rows.Weights[..count];
        for (int row = 0; row < responses.Length; row++)
        {
            tiles[places[row]].Add(positions[row], responses[row], weights[row]);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public int PartOf(double scale, double y) => _shared.Length > 0 && Array.IndexOf(_shared, y) is >= 0 and var value
        ? BinEdges.Bins / BinsPerPart + value
        : BinOf(ref _edges[0], (float)(Residual(scale, y) * _perResidual)) / BinsPerPart;

    /// <summary>The rows that a tile's sums describe. Its owner is its part, counted from a first one.</summary>
    public Tile Describe(int tile, in TileSums sums, int firstPart)
    {
        (int slice, int bin) = Math.DivRem(tile, BinEdges.Bins);
        (int value, int fine) = Math.DivRem(tile - _slices * BinEdges.Bins, _slices * FinerSlices);
        bool isShared = slice >= _slices;
        Tile rows = sums.Describe(_start, isShared ? fine / FinerSlices : slice, 1 / _perScale);
        rows = rows with
        {
            Scale = Math.Clamp(rows.Scale, _bounds.Low, _bounds.High),
            Owner = firstPart + (isShared ? BinEdges.Bins / BinsPerPart + value : bin / BinsPerPart),
        };
        return sums.HasOneResponse ? rows : Confined(rows, bin);
    }

    private static IEnumerable<Row> RowsOf(StripSample? sample, int column) => Enumerable.Range(0, sample?.Count ?? 0)
        .Select(row => new Row(sample![row, StripSample.ScaleColumn], sample[row, column], sample.WeightOf(row)));

    /// <summary>The median slope between rows that lie far apart, which neither tails nor modes upset.</summary>
    private static double TypicalSlope(Row[] rows)
    {
        var slopes = new List<double>();
        for (int eighths = 3; eighths <= 6; eighths++)
        {
            for (int first = 0, second = rows.Length * eighths / 8; second < rows.Length; first++, second++)
            {
                slopes.Add((rows[second].Y - rows[first].Y) / (rows[second].Scale - rows[first].Scale));
            }
        }

        slopes.RemoveAll(slope => !double.IsFinite(slope));
        return slopes is [] ? 0 : slopes.Median();
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static int BinOf(ref float edges, float residual)
    {
        Vector512<float> value = Vector512.Create(residual);
        int run = Run * LastBelow(Vector512.LoadUnsafe(ref edges, BinEdges.Bins), value);
        return run + LastBelow(Vector512.LoadUnsafe(ref edges, (uint)run), value);
    }

    /// <summary>The last of some rising edges that a value reaches. It is taken to reach the first.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static int LastBelow(Vector512<float> edges, Vector512<float> value) =>
        BitOperations.PopCount(Vector512.LessThanOrEqual(edges, value).ExtractMostSignificantBits() >> 1);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private double Residual(double scale, double y) => Residual(new Vector<double>(scale), new Vector<double>(y))[0];

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private Vector<double> Residual(Vector<double> scale, Vector<double> y) =>
        y - new Vector<double>(_level) - _slope * (scale - new Vector<double>(_start));

    /// <summary>
    /// For a vector of rows: the tile to which each one's bin is added, and the residual that decides its bin. It
    /// stores their positions, in slices from the start of their own.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private (Vector<long> Tile, Vector<double> Residual) Slice(in ResponseRows rows, int row, Span<double> positions)
    {
        Vector<double> scale = new(rows.Scales[row..]), y = new(rows.Responses[row..]);
        Vector<double> position = (scale - new Vector<double>(_start)) * _perScale;
        Vector<double> inside = Vector.ClampNative(position, Vector<double>.Zero, new(_slices - 0.5 / FinerSlices));
        Vector<double> slice = Vector.Floor(inside), tile = slice * BinEdges.Bins;
        Vector<double> residual = Residual(scale, y) * _perResidual;
        (position - slice).CopyTo(positions[row..]);
        for (int value = 0; value < _shared.Length; value++)
        {
            Vector<long> has = Vector.Equals(y, new Vector<double>(_shared[value]));
            Vector<double> first = new(_slices * (BinEdges.Bins + value * FinerSlices));
            tile = Vector.ConditionalSelect(has, first + Vector.Floor(inside * FinerSlices), tile);

            // NaN reaches no edge, so these rows are given bin 0.
            residual |= has.As<long, double>();
        }

        return (WholeNumbers.Nearest(tile), residual);
    }

    /// <summary>
    /// Shrinks a tile to fit its bin. A few far rows give a tile in a heavy tail so large a variance that it would
    /// otherwise seem to reach across the whole population.
    /// </summary>
    private Tile Confined(Tile tile, int bin)
    {
        double residual = Residual(tile.Scale, tile.Y), tilt = tile.Slope - _slope;
        double upper = bin + 1 < BinEdges.Bins ? _edges[bin + 1] : double.PositiveInfinity;
        double room = Math.Max(0, Math.Min(residual - _edges[bin] / _perResidual, upper / _perResidual - residual));
        double reach = Math.Sqrt(3 * (tile.Variance + tile.ScaleVariance * tilt * tilt)), shrink = room / reach;
        return reach > room
            ? tile with { Slope = _slope + shrink * tilt, Variance = shrink * shrink * tile.Variance }
            : tile;
    }

    private sealed record Row(double Scale, double Y, double Weight);
}
