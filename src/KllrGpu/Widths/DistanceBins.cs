using KllrGpu.Data;

namespace KllrGpu.Widths;

/// <summary>
/// Rows binned by the leading bits of their distance from the nearest grid point, so that no bin is wider than a
/// thirty-second of its distance from any point.
/// </summary>
internal sealed class DistanceBins(double[] scales)
{
    private const int DroppedBits = 47;
    private const int PerOctave = 1 << (52 - DroppedBits);
    private const int SignedOctaves = 1 << 12;
    private const int SumsPerBin = 3;
    private const int OctaveSize = SumsPerBin * PerOctave;

    private readonly double[] _middles = [.. scales.Skip(1).Select((scale, i) => scale / 2 + scales[i] / 2)];

    /// <summary>By point, then by sign and exponent: where that octave's sums start, or 0 if it has none.</summary>
    private readonly int[]?[] _octaves = new int[]?[scales.Length];

    private readonly int[] _places = new int[ColumnBlock.Capacity];
    private readonly double[] _within = new double[ColumnBlock.Capacity];

    /// <summary>Each bin's count, Σd and Σd², with d from its edge. No octave starts at 0.</summary>
    private double[] _sums = new double[OctaveSize];
    private int _used = OctaveSize;

    /// <summary>All rows get their places first, so that no search waits for a sum to be stored.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Add(ReadOnlySpan<double> values)
    {
        Span<int> places = _places.AsSpan(0, values.Length);
        Span<double> within = _within.AsSpan(0, values.Length);
        (double[] points, int[]?[] octaves) = (scales, _octaves);
        SortedSearch.UpTo(_middles, values, places);
        for (int row = 0; row < values.Length; row++)
        {
            int point = places[row];
            double offset = values[row] - points[point];
            ulong bin = BitConverter.DoubleToUInt64Bits(offset) >> DroppedBits;
            int octave = (int)(bin / PerOctave), start = octaves[point]?[octave] ?? 0;
            within[row] = offset - Edge(bin);
            places[row] = (start > 0 ? start : Open(point, octave)) + SumsPerBin * (int)(bin % PerOctave);
        }

        double[] sums = _sums;
        for (int row = 0; row < places.Length; row++)
        {
            Span<double> own = sums.AsSpan(places[row], SumsPerBin);
            double d = within[row];
            (own[0], own[1], own[2]) = (own[0] + 1, own[1] + d, own[2] + d * d);
        }
    }

    /// <summary>Each bin as two equal sets of tied rows that have its mean and variance.</summary>
    public IEnumerable<TiedRows> Ties()
    {
        foreach (var (point, octaves) in _octaves.Index())
        {
            foreach (var (octave, start) in (octaves ?? []).Index())
            {
                for (int bin = 0, at = start; start > 0 && bin < PerOctave; bin++, at += SumsPerBin)
                {
                    double count = _sums[at];
                    double mean = _sums[at + 1] / count;
                    double centre = Edge((ulong)(octave * PerOctave + bin)) + mean;
                    double spread = Math.Sqrt(Math.Max(0, _sums[at + 2] / count - mean * mean));
                    if (double.IsFinite(spread))
                    {
                        yield return new TiedRows(scales[point], centre - spread, count / 2);
                        yield return new TiedRows(scales[point], centre + spread, count / 2);
                    }
                }
            }
        }
    }

    private static double Edge(ulong bin) => BitConverter.UInt64BitsToDouble(bin << DroppedBits);

    [MethodImpl(MethodImplOptions.NoInlining)]
    private int Open(int point, int octave)
    {
        Array.Resize(ref _sums, _used < _sums.Length ? _sums.Length : 2 * _used);
        _used += OctaveSize;
        return (_octaves[point] ??= new int[SignedOctaves])[octave] = _used - OctaveSize;
    }
}
