using KllrGpu.Rows;

namespace KllrGpu.Quantiles;

/// <summary>All that the quantiles of one response are fitted to: tiles and loose rows, strip by strip.</summary>
internal sealed class Tiles
{
    private readonly Tile[] _tiles;

    /// <summary>The greatest scale up to each tile. The tiles of a strip are in no order of their own.</summary>
    private readonly double[] _greatest;

    /// <summary>The share of each part's weight that each group has, as [part, group].</summary>
    private readonly double[] _shares;

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public Tiles(Tile[] tiles, double[] shares)
    {
        (_tiles, _shares, _greatest) = (tiles, shares, new double[tiles.Length]);
        for (int i = 0; i < tiles.Length; i++)
        {
            _greatest[i] = i > 0 ? Math.Max(_greatest[i - 1], tiles[i].Scale) : tiles[i].Scale;
        }
    }

    /// <summary>The groups, and then the parts.</summary>
    public int OwnerCount => GroupCounts.Groups + _shares.Length / GroupCounts.Groups;

    /// <summary>Every row as a tile of its own, which gives the exact fit.</summary>
    public static Tiles OfRows(RowBatch rows, Model model, int response)
    {
        var columns = new ResponseRows(rows, model, response);
        var all = new LooseRow[rows.Count];
        for (int row = 0; row < all.Length; row++)
        {
            all[row] = columns.Row(row, rows.Keys[row]);
        }

        LooseRow.Sort(all);
        return new Tiles([.. all.Select(row => row.AsTile())], []);
    }

    /// <summary>The tiles that a window reaches.</summary>
    public ReadOnlySpan<Tile> Near(double scale, Window window, double width)
    {
        double reach = Strips.Reach(window, width);
        int first = SortedSearch.UpTo(_greatest, Math.BitDecrement(scale - reach));
        return _tiles.AsSpan()[first..SortedSearch.UpTo(_greatest, scale + reach)];
    }

    /// <summary>Each group's share of the part that is an owner.</summary>
    public ReadOnlySpan<double> Shares(int owner) =>
        _shares.AsSpan((owner - GroupCounts.Groups) * GroupCounts.Groups, GroupCounts.Groups);
}
