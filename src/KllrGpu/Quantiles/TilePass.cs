using KllrGpu.Execution;
using KllrGpu.Rows;

namespace KllrGpu.Quantiles;

/// <summary>The pass that sums one response's rows in their tiles, and keeps those of sparse strips.</summary>
internal sealed class TilePass : Pass<TilePass.State, TilePass.Sums>
{
    private readonly Strips _strips;

    /// <summary>By strip.</summary>
    private readonly Home[] _homes;
    private readonly Model _model;
    private readonly int _response, _tiles, _parts;

    /// <summary>The first queue takes the rows of all strips without tiles, and drops them.</summary>
    private readonly int _queues = 1;

    public TilePass(TilePlan plan, StripLayout?[] layouts, Model model, int response)
    {
        (_strips, _model, _response, _homes) = (plan.Strips, model, response, new Home[layouts.Length]);
        foreach ((int strip, StripLayout? layout) in layouts.Index())
        {
            double share = layout is not null ? plan.GroupedShare(strip) : plan.KeepsRows(strip) ? 1 : 0;
            _homes[strip] = new Home(layout, layout is null ? 0 : _queues++, _tiles, _parts, (int)(share * Home.All));
            (_tiles, _parts) = (_tiles + (layout?.TileCount ?? 0), _parts + (layout?.PartCount ?? 0));
        }

        Fingerprint = Arrays.Fingerprint(
            [.. _homes.Select(home => home.FirstTile + (double)home.Picked / Home.All)], response);
    }

    /// <summary>What one thread holds.</summary>
    public static long Bytes(TilePlan plan, StripLayout?[] layouts) =>
        2 * Unsafe.SizeOf<LooseRow>() * plan.LooseRows + sizeof(double) * layouts.OfType<StripLayout>().Sum(layout =>
            (long)layout.TileCount * TileSums.Size + layout.PartCount * GroupCounts.Groups + RowQueues.Size);

    public override State Start() => new(
        new Sums(new Aligned(_tiles * TileSums.Size), new double[_parts * GroupCounts.Groups], []),
        new RowQueues(_queues));

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    [SkipLocalsInit]
    public override void Add(State state, RowBatch rows)
    {
        Span<int> strips = stackalloc int[rows.Count], queues = stackalloc int[rows.Count];
        Span<int> picked = stackalloc int[rows.Count];
        var columns = new ResponseRows(rows, _model, _response);
        _strips.Of(columns.Scales, strips);
        foreach (int row in picked[..Direct(strips, rows.Keys, queues, picked)])
        {
            AddToGroup(state.Sums, in _homes[strips[row]], columns.Row(row, rows.Keys[row]));
        }

        for (int row = 0; (row = state.Queues.Add(in columns, queues, row)) < queues.Length; row++)
        {
            Empty(state, in _homes[strips[row]]);
        }
    }

    public override Sums Finish(IReadOnlyList<State> states)
    {
        foreach (State state in states)
        {
            Array.ForEach(_homes, home => Empty(state, in home));
        }

        return states.Select(state => state.Sums).Aggregate(Merge);
    }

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
        MemoryMarshal.Cast<LooseRow, double>(CollectionsMarshal.AsSpan(result.Loose)).ToArray(),
    ];

    public override Sums Read(double[][] arrays)
    {
        var moments = new Aligned(arrays[0].Length);
        arrays[0].CopyTo(moments.Span);
        return new Sums(moments, arrays[1], [.. MemoryMarshal.Cast<double, LooseRow>(arrays[2].AsSpan())]);
    }

    /// <summary>The tiles and the loose rows, strip by strip.</summary>
    public Tiles Describe(Sums sums, Workers workers)
    {
        LooseRow.Sort(CollectionsMarshal.AsSpan(sums.Loose));
        var filled = new int[_homes.Length];
        workers.Run(_homes.Length, (strip, _) => filled[strip] = Filled(TilesOf(sums, _homes[strip])));
        Tile[] tiles = GC.AllocateUninitializedArray<Tile>(filled.Sum() + sums.Loose.Count);
        var starts = new int[_homes.Length];
        for (int strip = 0, row = 0, next = 0; strip < _homes.Length; next += filled[strip++])
        {
            for (; row < sums.Loose.Count && sums.Loose[row].Scale < _strips.Edges[strip]; row++)
            {
                tiles[next++] = sums.Loose[row].AsTile();
            }

            starts[strip] = next;
        }

        workers.Run(_homes.Length, (strip, _) => Describe(sums, _homes[strip], tiles.AsSpan(starts[strip])));
        return new Tiles(tiles, sums.Parts);
    }

    private static Span<TileSums> TilesOf(Sums sums, in Home home) =>
        sums.Tiles.Slice(home.FirstTile, home.Layout?.TileCount ?? 0);

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static int Filled(ReadOnlySpan<TileSums> tiles)
    {
        int count = 0;
        foreach (ref readonly TileSums tile in tiles)
        {
            count += tile.IsEmpty ? 0 : 1;
        }

        return count;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void Describe(Sums sums, in Home home, Span<Tile> tiles)
    {
        for (int part = home.FirstPart; part < home.FirstPart + home.Layout?.PartCount; part++)
        {
            GroupCounts.ToShares(
                sums.Parts.AsSpan(part * GroupCounts.Groups, GroupCounts.Groups), (double)home.Picked / Home.All);
        }

        Span<TileSums> own = TilesOf(sums, home);
        for (int tile = 0, next = 0; tile < own.Length; tile++)
        {
            if (!own[tile].IsEmpty)
            {
                tiles[next++] = home.Layout!.Describe(tile, in own[tile], GroupCounts.Groups + home.FirstPart);
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void AddToGroup(Sums sums, in Home home, LooseRow row)
    {
        if (home.Layout is { } layout)
        {
            int part = home.FirstPart + layout.PartOf(row.Scale, row.Y);
            sums.Parts[part * GroupCounts.Groups + (int)row.Group] += row.Weight;
        }
        else
        {
            sums.Loose.Add(row);
        }
    }

    private static void Empty(State state, in Home home)
    {
        ResponseRows rows = state.Queues.Take(home.Queue, out int count);
        home.Layout?.Add(in rows, count, state.Sums.Tiles[home.FirstTile..]);
    }

    /// <summary>Gives each row its queue, lists those whose groups are needed, and returns their number.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization | MethodImplOptions.NoInlining)]
    private int Direct(ReadOnlySpan<int> strips, ReadOnlySpan<ulong> keys, Span<int> queues, Span<int> picked)
    {
        (Home[] homes, int count) = (_homes, 0);
        keys = keys[..strips.Length];
        for (int row = 0; row < strips.Length; row++)
        {
            ref readonly Home home = ref homes[strips[row]];
            queues[row] = home.Queue;
            if (((int)keys[row] & (Home.All - 1)) < home.Picked)
            {
                picked[count++] = row;
            }
        }

        return count;
    }

    /// <summary>The sums of each tile, the weights as [part, group], and the rows that were kept.</summary>
    internal sealed record Sums(Aligned Moments, double[] Parts, List<LooseRow> Loose)
    {
        public Span<TileSums> Tiles => MemoryMarshal.Cast<double, TileSums>(Moments.Span);
    }

    /// <summary>One thread's sums, and the rows that wait in each queue.</summary>
    internal sealed record State(Sums Sums, RowQueues Queues);

    /// <summary>Where a strip's rows go. Of <see cref="All"/> keys, those of the picked rows have groups.</summary>
    private readonly record struct Home(StripLayout? Layout, int Queue, int FirstTile, int FirstPart, int Picked)
    {
        public const int All = 1 << 30;
    }
}
