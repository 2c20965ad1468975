using KllrGpu.Rows;

namespace KllrGpu.Quantiles;

/// <summary>All that the quantiles of one response are fitted to: tiles and loose rows, strip by strip.</summary>
internal sealed class Tiles
{
    private readonly List<Tile> _tiles;

    /// <summary>The greatest scale up to each tile. The tiles of a strip are in no order of their own.</summary>
    private readonly double[] _greatest;

    /// <summary>The share of each part's weight that each group has, as [part, group].</summary>
    private readonly double[] _shares;

    /// <summary>Takes over the <paramref name="weights"/> of the groups in each part.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public Tiles(List<Tile> tiles, double[] weights)
    {
        (_tiles, _shares, _greatest) = (tiles, weights, new double[tiles.Count]);
        var totals = new double[OwnerCount];
        for (int i = 0; i < tiles.Count; i++)
        {
            _greatest[i] = i > 0 ? Math.Max(_greatest[i - 1], tiles[i].Scale) : tiles[i].Scale;
            totals[tiles[i].Owner] += tiles[i].Weight;
        }

        for (int i = 0; i < weights.Length; i++)
        {
            weights[i] = weights[i] > 0 ? weights[i] / totals[GroupCounts.Groups + i / GroupCounts.Groups] : 0;
        }
    }

    /// <summary>The groups, and then the parts.</summary>
    public int OwnerCount => GroupCounts.Groups + _shares.Length / GroupCounts.Groups;

    /// <summary>Every row as a tile of its own, which gives the exact fit.</summary>
    public static Tiles OfRows(RowBatch rows, Model model, int response)
    {
        List<Tile> tiles =
            [.. Enumerable.Range(0, rows.Count).Select(row => Row(rows, row, model, model.ResponseColumn(response)))];
        Sort(tiles);
        return new Tiles(tiles, []);
    }

    public static Tile Row(double scale, double y, double weight, int group) =>
        new(scale, y, weight, weight * weight, group);

    public static Tile Row(RowBatch rows, int row, Model model, int column) => Row(
        rows[0][row], rows[column][row], model.Weights > 0 ? rows[model.WeightColumn][row] : 1,
        GroupCounts.GroupOf(rows.Keys[row]));

    /// <summary>Sorts rows by their scale, in an order that does not depend on how they were read.</summary>
    public static void Sort(List<Tile> rows) => rows.Sort((first, second) => first.Scale != second.Scale
        ? first.Scale.CompareTo(second.Scale)
        : (first.Y, first.Weight).CompareTo((second.Y, second.Weight)));

    /// <summary>The tiles that a window reaches.</summary>
    public ReadOnlySpan<Tile> Near(double scale, Window window, double width)
    {
        double reach = Strips.Reach(window, width);
        int first = SortedSearch.UpTo(_greatest, Math.BitDecrement(scale - reach));
        return CollectionsMarshal.AsSpan(_tiles)[first..SortedSearch.UpTo(_greatest, scale + reach)];
    }

    /// <summary>Each group's share of the part that is an owner.</summary>
    public ReadOnlySpan<double> Shares(int owner) =>
        _shares.AsSpan((owner - GroupCounts.Groups) * GroupCounts.Groups, GroupCounts.Groups);
}
