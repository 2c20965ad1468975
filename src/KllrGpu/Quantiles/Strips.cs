using KllrGpu.Sums;

namespace KllrGpu.Quantiles;

/// <summary>
/// Cuts the scale into strips, each a fraction of a kernel wide. Strip i ends at edge i, and the first and the last
/// strip, which are open, lie beyond every window.
/// </summary>
internal sealed class Strips
{
    /// <summary>The strips that are laid while the grid is unknown.</summary>
    public const int BlindStrips = 2048;

    /// <summary>The widths that a Gaussian window reaches. A row there has 1e-10 of the weight of one at 6.</summary>
    private const double GaussianReach = 9;

    private const int Buckets = 1 << 14;

    /// <summary>Rising, and then infinity.</summary>
    private readonly double[] _edges;

    /// <summary>For even buckets from the first edge to the last: the first strip that may have scales in it.</summary>
    private readonly int[] _firstStrips = new int[Buckets];
    private readonly double _first, _perBucket;

    /// <summary>Whether no bucket holds two edges.</summary>
    private readonly bool _areBucketsFine = true;

    private Strips(IEnumerable<double> edges)
    {
        // Adding 0 turns −0 into 0.
        edges = edges.Where(double.IsFinite).Select(edge => edge + 0.0);
        _edges = [.. edges.Distinct().Order(), double.PositiveInfinity];
        (_first, _perBucket) = (_edges[0], Math.Min(Buckets / (_edges[^2] - _edges[0]), double.MaxValue));
        for (int strip = 0, bucket = 0; strip < Count; strip++)
        {
            int end = strip < Count - 1 ? (int)BucketOf(new(_edges[strip]))[0] + 1 : Buckets;
            _firstStrips.AsSpan(bucket..end).Fill(strip);
            _areBucketsFine &= end > bucket || strip == Count - 1;
            bucket = end;
        }
    }

    public int Count => _edges.Length;

    public ReadOnlySpan<double> Edges => _edges;

    /// <summary>The distance from its point within which a window has rows.</summary>
    public static double Reach(Window window, double width) => width * (window == Window.Gaussian ? GaussianReach : 1);

    /// <summary>The strips for the windows of a grid. Each lies wholly inside or outside a top-hat.</summary>
    public static Strips For(Grid grid, Window window) => new(grid.Scales.Zip(grid.Widths, (scale, width) =>
    {
        double step = StepFor(window, width), reach = Reach(window, width);
        double[] ends = [Math.BitDecrement(scale - reach), Math.BitIncrement(scale + reach)];
        return window == Window.Gaussian
            ? Lattice(scale, step, (int)(reach / step) + 2).Append(scale + step == scale ? ends[1] : double.NaN)
            : Lattice(scale, step, (int)(reach / step / 2) + 1)
                .Concat([LastInside(ends[0]), Math.BitIncrement(LastInside(ends[1]))]);

        double LastInside(double outside) => Bisection.Last(
            scale, Math.Clamp(outside, double.MinValue, double.MaxValue),
            value => Weights.At(window, value - scale, width) > 0);
    }).SelectMany(edges => edges));

    /// <summary>Even strips far to each side of a scale, for Gaussians whose points are not yet known.</summary>
    public static Strips Around(double scale, double width) =>
        new(Lattice(scale, StepFor(Window.Gaussian, width), BlindStrips / 2));

    /// <summary>Whether no scale from one to another lies in an open strip.</summary>
    public bool Hold(double low, double high) => Of(low) > 0 && Of(high) < Count - 1;

    /// <summary>The least and the greatest scale that a closed strip can hold.</summary>
    public (double Low, double High) Bounds(int strip) => (_edges[strip - 1], Math.BitDecrement(_edges[strip]));

    public int Of(double scale) => SortedSearch.UpTo(_edges.AsSpan(0, Count - 1), scale);

    /// <summary>The same for many scales, by their buckets.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Of(ReadOnlySpan<double> scales, Span<int> strips)
    {
        int whole = scales.Length / Vector<int>.Count * Vector<int>.Count;
        ReadOnlySpan<Vector<double>> from = MemoryMarshal.Cast<double, Vector<double>>(scales);
        Span<Vector<int>> buckets = MemoryMarshal.Cast<int, Vector<int>>(strips[..whole]);
        for (int i = 0; i < buckets.Length; i++)
        {
            buckets[i] = Vector.Narrow(BucketOf(from[2 * i]), BucketOf(from[2 * i + 1]));
        }

        ref int firstStrips = ref MemoryMarshal.GetArrayDataReference(_firstStrips);
        ref double edges = ref MemoryMarshal.GetArrayDataReference(_edges);
        Span<int> found = strips[..whole];
        ReadOnlySpan<double> own = scales[..whole];
        for (int row = 0; row < found.Length; row++)
        {
            int strip = Unsafe.Add(ref firstStrips, (uint)found[row]);
            found[row] = strip + (own[row] >= Unsafe.Add(ref edges, (uint)strip) ? 1 : 0);
        }

        for (int row = _areBucketsFine ? whole : 0; row < scales.Length; row++)
        {
            if (row >= whole || scales[row] >= _edges[strips[row]])
            {
                strips[row] = Of(scales[row]);
            }
        }
    }

    private static double StepFor(Window window, double width) =>
        Math.ScaleB(1, Math.ILogB(width / (window == Window.Gaussian ? 4 : 16)));

    /// <summary>Multiples of a power of two, so that the strips of neighbouring windows are the same ones.</summary>
    private static IEnumerable<double> Lattice(double scale, double step, int eachSide)
    {
        double middle = scale + step == scale ? scale : Math.Floor(scale / step) * step;
        return Enumerable.Range(-eachSide, 2 * eachSide + 2).Select(place => middle + place * step);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private Vector<long> BucketOf(Vector<double> scales) => WholeNumbers.Nearest(Vector.ClampNative(
        (scales - new Vector<double>(_first)) * _perBucket, Vector<double>.Zero, new(Buckets - 1)));
}
