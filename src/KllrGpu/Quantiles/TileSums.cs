namespace KllrGpu.Quantiles;

/// <summary>
/// The weighted sums of a tile's rows, in one cache line. Responses are counted from that of the first row, so rows
/// that share a value give it back exactly.
/// </summary>
internal struct TileSums
{
    public const int Size = 8;

    /// <summary>A variance of positions below this is what rounding leaves of tied scales.</summary>
    private const double Tied = 1e-10;

    private double _origin, _w, _ww, _wt, _wy, _wtt, _wty, _wyy;

    public readonly bool IsEmpty => _w == 0;

    public readonly bool HasOneResponse => _wyy == 0;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Add(double position, double y, double weight)
    {
        if (IsEmpty)
        {
            _origin = y;
        }

        double rise = y - _origin, wt = weight * position, wy = weight * rise;
        _w += weight;
        _ww += weight * weight;
        _wt += wt;
        _wy += wy;
        _wtt += wt * position;
        _wty += wt * rise;
        _wyy += wy * rise;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Add(in TileSums other)
    {
        _origin = IsEmpty ? other._origin : _origin;
        double shift = other.IsEmpty ? 0 : other._origin - _origin;
        _w += other._w;
        _ww += other._ww;
        _wt += other._wt;
        _wy += other._wy + shift * other._w;
        _wtt += other._wtt;
        _wty += other._wty + shift * other._wt;
        _wyy += other._wyy + shift * (2 * other._wy + shift * other._w);
    }

    /// <summary>The tile, for positions that count slices of a width from one of them.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public readonly Tile Describe(double start, int slice, double width)
    {
        double position = _wt / _w, rise = _wy / _w;
        double spread = _wtt / _w - position * position, covariance = _wty / _w - position * rise;
        (spread, double slope) = spread > Tied ? (spread, covariance / spread) : (0, 0);
        return new Tile(start + (slice + position) * width, _origin + rise, _w, _ww, 0)
        {
            ScaleVariance = spread * width * width,
            Slope = slope / width,
            Variance = Math.Max(0, _wyy / _w - rise * rise - slope * covariance),
        };
    }
}
