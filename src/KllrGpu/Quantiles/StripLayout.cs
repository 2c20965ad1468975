using System.Runtime.Intrinsics;
using MathNet.Numerics.Statistics;

namespace KllrGpu.Quantiles;

/// <summary>
/// Cuts one response's rows in one strip into tiles, as a sample of them suggests: into slices of the scale, and those
/// into bins of the residual from a line that runs with the rows. A value that many rows share has tiles of its own.
/// </summary>
internal sealed class StripLayout
{
    /// <summary>The most values with tiles of their own. They fill one vector.</summary>
    private const int MostShared = 8;

    /// <summary>A value is shared if this many rows of the sample have it.</summary>
    private const int LeastSharing = 3;

    /// <summary>A line that crosses a floor cuts a whole slice of it, so a floor's slices are finer.</summary>
    private const int FinerSlices = 8;

    /// <summary>The floats of a vector. One comparison finds a row's run of bins, and a second its bin.</summary>
    private const int Run = 16;

    private const int BinsPerPart = 8;

    /// <summary>The lower edge of each bin, and then that of each run, in units of the residuals' spread.</summary>
    private readonly float[] _edges = new float[BinEdges.Bins + Run];
    private readonly Vector512<double> _shared;
    private readonly (double Low, double High) _bounds;
    private readonly double _start, _perScale, _level, _slope, _perResidual;
    private readonly int _slices, _sharedCount;

    /// <summary>The <paramref name="column"/> is the response's place in the sample.</summary>
    public StripLayout(StripSample sample, int column, (double Low, double High) bounds, int slices, BinEdges edges)
    {
        Row[] rows = [.. Enumerable.Range(0, sample.Count)
            .Select(row => new Row(sample[row, StripSample.ScaleColumn], sample[row, column], sample.WeightOf(row)))
            .OrderBy(row => row.Scale)];
        double length = rows[^1].Scale - rows[0].Scale;
        (_bounds, _start, _slices) = (bounds, rows[0].Scale, length > 0 ? slices : 1);
        _perScale = Inverse(length > 0 ? length / slices : bounds.High - bounds.Low);

        double[] shared = [.. rows.CountBy(row => row.Y).Where(value => value.Value >= LeastSharing)
            .OrderByDescending(value => value.Value).Take(MostShared).Select(value => value.Key)];
        _sharedCount = shared.Length;
        _shared = Vector512.Create<double>([.. shared, .. Enumerable.Repeat(double.NaN, MostShared)]);
        rows = Array.FindAll(rows, row => !shared.Contains(row.Y)) is [_, ..] others ? others : rows;

        (_slope, _level) = (TypicalSlope(rows), rows.Select(row => row.Y).Median());
        double[] residuals = Array.ConvertAll(rows, row => Residual(row.Scale, row.Y));
        double[] weights = Array.ConvertAll(rows, row => row.Weight);
        Array.Sort(residuals, weights);
        _perResidual = Inverse(residuals[residuals.Length * 9 / 10] - residuals[residuals.Length / 10]);
        double[] lower = [double.NegativeInfinity, .. edges.Among(residuals, weights)];
        for (int bin = 0; bin < BinEdges.Bins; bin++)
        {
            _edges[bin] = (float)(lower[bin] * _perResidual);
            _edges[BinEdges.Bins + bin / Run] = _edges[bin / Run * Run];
        }

        static double Inverse(double unit) => double.IsNormal(unit) ? 1 / unit : 1;
    }

    public int TileCount => _slices * (BinEdges.Bins + _sharedCount * FinerSlices);

    /// <summary>A part is a few bins, or a shared value, in all slices. Its weight is summed by group.</summary>
    public int PartCount => BinEdges.Bins / BinsPerPart + _sharedCount;

    /// <summary>A row's tile and part, and its position in slices from the start of its own.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public (int Tile, int Part, double Position) Place(double scale, double y)
    {
        double position = (scale - _start) * _perScale;
        double inside = double.MinNative(double.MaxNative(position, 0), _slices - 0.5 / FinerSlices);
        int slice = double.ConvertToIntegerNative<int>(inside);

        ref float edges = ref MemoryMarshal.GetArrayDataReference(_edges);
        Vector512<float> residual = Vector512.Create((float)(Residual(scale, y) * _perResidual));
        int run = Run * LastBelow(Vector512.LoadUnsafe(ref edges, BinEdges.Bins), residual);
        int bin = run + LastBelow(Vector512.LoadUnsafe(ref edges, (uint)run), residual);
        (int tile, int part) = (slice * BinEdges.Bins + bin, (int)((uint)bin / BinsPerPart));
        if (_sharedCount > 0 && Vector512.Equals(_shared, Vector512.Create(y)).ExtractMostSignificantBits() is
            not 0 and var matches)
        {
            int value = BitOperations.TrailingZeroCount(matches);
            int fine = double.ConvertToIntegerNative<int>(inside * FinerSlices);
            (tile, part) = (_slices * (BinEdges.Bins + value * FinerSlices) + fine, BinEdges.Bins / BinsPerPart + value);
        }

        return (tile, part, position - slice);
    }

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

    /// <summary>The median slope between rows about half a strip apart, which neither tails nor modes upset.</summary>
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

    /// <summary>The last of some rising edges that a value reaches. It is taken to reach the first.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static int LastBelow(Vector512<float> edges, Vector512<float> value) =>
        BitOperations.PopCount(Vector512.LessThanOrEqual(edges, value).ExtractMostSignificantBits() >> 1);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private double Residual(double scale, double y) => y - _level - _slope * (scale - _start);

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
