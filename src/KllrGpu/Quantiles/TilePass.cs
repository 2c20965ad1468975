using KllrGpu.Execution;
using KllrGpu.Rows;

namespace KllrGpu.Quantiles;

/// <summary>The pass that sums one response's rows in their tiles, and keeps those of sparse strips.</summary>
internal sealed class TilePass : Pass<TilePass.Sums, TilePass.Sums>
{
    private readonly Strips _strips;
    private readonly Home[] _homes;
    private readonly Model _model;
    private readonly int _column, _tiles, _parts;

    public TilePass(TilePlan plan, StripLayout?[] layouts, Model model, int response)
    {
        (_strips, _model, _column, _homes) = (plan.Strips, model, model.ResponseColumn(response), new Home[layouts.Length]);
        foreach ((int strip, StripLayout? layout) in layouts.Index())
        {
            _homes[strip] = new Home(layout, _tiles, _parts, plan.KeepsRows(strip));
            (_tiles, _parts) = (_tiles + (layout?.TileCount ?? 0), _parts + (layout?.PartCount ?? 0));
        }

        Fingerprint = Arrays.Fingerprint([.. _homes.Select(home => (double)home.FirstTile)], response, plan.LooseRows);
    }

    /// <summary>What one thread holds.</summary>
    public static long Bytes(TilePlan plan, StripLayout?[] layouts) =>
        Unsafe.SizeOf<Tile>() * plan.LooseRows + sizeof(double) * layouts.OfType<StripLayout>()
            .Sum(layout => (long)layout.TileCount * TileSums.Size + layout.PartCount * GroupCounts.Groups);

    public override Sums Start() => new(new Aligned(_tiles * TileSums.Size), new double[_parts * GroupCounts.Groups], []);

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    [SkipLocalsInit]
    public override void Add(Sums state, RowBatch rows)
    {
        // Places are found for a whole block first, so that their cache lines are on their way before they are needed.
        Span<Place> places = stackalloc Place[rows.Count];
        places = places[..Find(state, rows, places)];
        ReadOnlySpan<double> responses = rows[_column], weights = _model.Weights > 0 ? rows[_model.WeightColumn] : [];
        Span<TileSums> tiles = state.Tiles;
        Span<double> parts = state.Parts;
        foreach (ref readonly Place place in places)
        {
            double weight = weights.IsEmpty ? 1 : weights[place.Row];
            tiles[place.Tile].Add(place.Position, responses[place.Row], weight);
            parts[place.Share] += weight;
        }
    }

    public override Sums Finish(IReadOnlyList<Sums> states) => states.Aggregate(Merge);

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public override Sums Merge(Sums first, Sums second)
    {
        Span<TileSums> tiles = first.Tiles, more = second.Tiles;
        for (int tile = 0; tile < tiles.Length; tile++)
        {
            tiles[tile].Add(in more[tile]);
        }

        Arrays.AddInto(first.Parts, second.Parts);
        first.Loose.AddRange(second.Loose);
        return first;
    }

    public override double[][] Write(Sums result) =>
    [
        result.Moments.Span.ToArray(), result.Parts,
        [.. result.Loose.SelectMany(row => (double[])[row.Scale, row.Y, row.Weight, row.Owner])],
    ];

    public override Sums Read(double[][] arrays)
    {
        var moments = new Aligned(arrays[0].Length);
        arrays[0].CopyTo(moments.Span);
        return new(moments, arrays[1], [.. arrays[2].Chunk(4).Select(row => Tiles.Row(row[0], row[1], row[2], (int)row[3]))]);
    }

    /// <summary>The tiles and the loose rows, strip by strip.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public Tiles Describe(Sums sums)
    {
        Tiles.Sort(sums.Loose);
        var tiles = new List<Tile>(_tiles + sums.Loose.Count);
        for (int strip = 0, row = 0; strip < _homes.Length; strip++)
        {
            for (; row < sums.Loose.Count && sums.Loose[row].Scale < _strips.Edges[strip]; row++)
            {
                tiles.Add(sums.Loose[row]);
            }

            (StripLayout? layout, int firstTile, int firstPart, _) = _homes[strip];
            Span<TileSums> own = sums.Tiles.Slice(firstTile, layout?.TileCount ?? 0);
            for (int tile = 0; tile < own.Length; tile++)
            {
                if (!own[tile].IsEmpty)
                {
                    tiles.Add(layout!.Describe(tile, in own[tile], GroupCounts.Groups + firstPart));
                }
            }
        }

        return new Tiles(tiles, sums.Parts);
    }

    /// <summary>Gives the places of the rows that have tiles, and returns their number.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization | MethodImplOptions.NoInlining)]
    private int Find(Sums state, RowBatch rows, Span<Place> places)
    {
        ReadOnlySpan<double> scales = rows[0], responses = rows[_column];
        (Strips strips, Home[] homes, ulong[] keys, int count) = (_strips, _homes, rows.Keys, 0);
        nint tiles = Prefetch.AddressOf(in MemoryMarshal.GetReference(state.Moments.Span));
        nint parts = Prefetch.AddressOf(in MemoryMarshal.GetArrayDataReference(state.Parts));
        for (int row = 0; row < scales.Length; row++)
        {
            ref readonly Home home = ref homes[strips.Of(scales[row])];
            if (home.Layout is { } layout)
            {
                (int tile, int part, double position) = layout.Place(scales[row], responses[row]);
                tile += home.FirstTile;
                int share = (home.FirstPart + part) * GroupCounts.Groups + GroupCounts.GroupOf(keys[row]);
                Prefetch.Later(tiles, tile * TileSums.Size);
                Prefetch.Later(parts, share);
                places[count++] = new Place(row, tile, share, position);
            }
            else if (home.KeepsRows)
            {
                state.Loose.Add(Tiles.Row(rows, row, _model, _column));
            }
        }

        return count;
    }

    /// <summary>The sums of each tile, the weights as [part, group], and the rows that were kept.</summary>
    internal sealed record Sums(Aligned Moments, double[] Parts, List<Tile> Loose)
    {
        public Span<TileSums> Tiles => MemoryMarshal.Cast<double, TileSums>(Moments.Span);
    }

    /// <summary>Where a strip's rows go.</summary>
    private readonly record struct Home(StripLayout? Layout, int FirstTile, int FirstPart, bool KeepsRows);

    private readonly record struct Place(int Row, int Tile, int Share, double Position);
}
