using System.Runtime.Intrinsics;

namespace KllrGpu.Quantiles;

/// <summary>
/// The weighted sums of a tile's rows, in one cache line. Responses y are counted from that of the first row, so rows
/// that share a value give it back exactly.
/// </summary>
internal struct TileSums
{
    public const int Size = 8;

    /// <summary>A variance of positions below this is what rounding leaves of tied scales.</summary>
    private const double Tied = 1e-10;

    /// <summary>The sums of w, w², w·t and w·y.</summary>
    private Vector256<double> _first;

    /// <summary>The sums of w·t², w·t·y and w·y², and then the first row's response.</summary>
    private Vector256<double> _second;

    public readonly bool IsEmpty => _first[0] == 0;

    public readonly bool HasOneResponse => _second[2] == 0;

    private readonly double Origin => _second[3];

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Add(double position, double y, double weight)
    {
        if (IsEmpty)
        {
            _second = Vector256.Create(0, 0, 0, y);
        }

        Vector256<double> row = Vector256.Create(1, weight, position, y - Origin), terms = weight * row;
        _first += terms;
        _second += Vector256.Shuffle(terms, Vector256.Create(2, 2, 3, 4))
            * Vector256.Shuffle(row, Vector256.Create(2, 3, 3, 0));
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Add(in TileSums other)
    {
        if (IsEmpty || other.IsEmpty)
        {
            this = IsEmpty ? other : this;
            return;
        }

        double shift = other.Origin - Origin;
        (double w, double wt, double wy) = (other._first[0], other._first[2], other._first[3]);
        _first += other._first + Vector256.Create(0, 0, 0, shift * w);
        _second += other._second.WithElement(3, 0) + Vector256.Create(0, shift * wt, shift * (2 * wy + shift * w), 0);
    }

    /// <summary>The tile, for positions that count slices of a width from one of them.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public readonly Tile Describe(double start, int slice, double width)
    {
        (Vector256<double> means, Vector256<double> products) = (_first / _first[0], _second / _first[0]);
        (double position, double rise) = (means[2], means[3]);
        double spread = products[0] - position * position, covariance = products[1] - position * rise;
        (spread, double slope) = spread > Tied ? (spread, covariance / spread) : (0, 0);
        return new Tile(start + (slice + position) * width, Origin + rise, _first[0], _first[1], 0)
        {
            ScaleVariance = spread * width * width,
            Slope = slope / width,
            Variance = Math.Max(0, products[2] - rise * rise - slope * covariance),
        };
    }
}
