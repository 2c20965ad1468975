using KllrGpu.Sums;

namespace KllrGpu.Cells;

/// <summary>
/// Ranges of the scale that have cells of different widths, so that cells are narrow only where a narrow window needs
/// them. Every width is a power of two, and a zone starts and ends on an edge of the next wider cells.
/// </summary>
internal sealed class Zones
{
    // Beyond 6 widths a Gaussian is so faint that cells may be 4 times wider, and beyond 9.5 they may have any width.
    private const double NearReach = 6, FarReach = 9.5;
    private const int MostLevels = 40;
    private const int Buckets = 1 << 14;

    /// <summary>Where the level changes, rising, and then infinity.</summary>
    private readonly double[] _edges;

    /// <summary>The level below each edge. Cells of level n are 2ⁿ times as wide as the narrowest.</summary>
    private readonly int[] _levels;

    /// <summary>For even buckets about the grid: an edge from which to search upward.</summary>
    private readonly int[] _searchFrom = new int[Buckets];
    private readonly double _firstBucket, _perBucket;

    /// <summary>The level of each bucket, or −1 if an edge may lie in it.</summary>
    private readonly sbyte[] _bucketLevels = new sbyte[Buckets];

    private Zones(double[] edges, int[] levels, double low, double high)
    {
        (_edges, _levels) = ([.. edges, double.PositiveInfinity], levels);
        (_firstBucket, _perBucket) = (low, Buckets / (high - low));
        for (int bucket = 1; bucket < Buckets; bucket++)
        {
            // Starting a bucket early allows for rounding.
            _searchFrom[bucket] = SortedSearch.UpTo(edges, Math.BitDecrement(low + (bucket - 1) / _perBucket));
        }

        for (int bucket = 0; bucket < Buckets; bucket++)
        {
            bool isWhole = bucket + 3 < Buckets && _searchFrom[bucket + 3] == _searchFrom[bucket];
            _bucketLevels[bucket] = (sbyte)(isWhole ? levels[_searchFrom[bucket]] : -1);
        }
    }

    public int LevelCount => _levels[0] + 1;

    /// <summary>The zones for a grid whose narrowest cells have a width, or null if none would serve.</summary>
    public static Zones? For(Grid grid, Window window, double narrowest)
    {
        double least = Binning.WidthFor(window, grid.Widths.Min());
        int[] needs = Array.ConvertAll(grid.Widths, width => Math.ILogB(Binning.WidthFor(window, width) / least));
        double span = (grid.Scales.Max() - grid.Scales.Min()) / 64 / narrowest;
        int top = Math.Max(needs.Max() + 3, span > 1 ? Math.ILogB(span) : 0);
        if (top > MostLevels || grid.Scales.Max(Math.Abs) > 1e12 * narrowest)
        {
            return null;
        }

        // Each range opens and closes the level that it asks for. The finest open level holds.
        List<(double Edge, int Level, int Change)> events = [];
        for (int point = 0; point < grid.Count; point++)
        {
            for (int level = needs[point]; level < top; level++)
            {
                double reach = window == Window.TopHat ? 0.51 : level < needs[point] + 2 ? NearReach : FarReach;
                (double step, double half) = (Math.ScaleB(narrowest, level + 1), reach * grid.Widths[point]);
                events.Add((Math.Floor((grid.Scales[point] - half) / step) * step, level, 1));
                events.Add((Math.Ceiling((grid.Scales[point] + half) / step) * step, level, -1));
            }
        }

        (List<double> edges, List<int> levels, int[] open) = ([], [top], new int[top + 1]);
        open[top] = 1;
        foreach (var atEdge in events.GroupBy(each => each.Edge + 0.0).OrderBy(group => group.Key))
        {
            atEdge.ToList().ForEach(each => open[each.Level] += each.Change);
            if (Array.FindIndex(open, count => count > 0) is var finest && finest != levels[^1])
            {
                edges.Add(atEdge.Key);
                levels.Add(finest);
            }
        }

        // The edges of a wide window lie far beyond the rows, and would spread the buckets thin.
        double margin = (grid.Scales.Max() - grid.Scales.Min()) / 4 + FarReach * grid.Widths.Min();
        return new Zones([.. edges], [.. levels], grid.Scales.Min() - margin, grid.Scales.Max() + margin);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public int LevelAt(double scale)
    {
        double[] edges = _edges;
        int above = _searchFrom[BucketOf(scale, _firstBucket, _perBucket)];
        while (edges[above] <= scale)
        {
            above++;
        }

        return _levels[above];
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void LevelsAt(ReadOnlySpan<double> scales, Span<int> levels)
    {
        (sbyte[] known, double first, double perBucket) = (_bucketLevels, _firstBucket, _perBucket);
        for (int row = 0; row < scales.Length; row++)
        {
            int level = known[BucketOf(scales[row], first, perBucket)];
            levels[row] = level >= 0 ? level : LevelAt(scales[row]);
        }
    }

    /// <summary>The number of cells between two scales, times the width of the narrowest.</summary>
    public double Length(double low, double high) => _levels.Index().Sum(zone =>
    {
        double start = Math.Max(low, zone.Index > 0 ? _edges[zone.Index - 1] : low);
        return Math.ScaleB(Math.Max(0, Math.Min(high, _edges[zone.Index]) - start), -zone.Item);
    });

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static int BucketOf(double scale, double first, double perBucket) => double.ConvertToIntegerNative<int>(
        double.MinNative(double.MaxNative((scale - first) * perBucket, 0), Buckets - 1));
}
