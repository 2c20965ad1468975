using KllrGpu.Rows;
using KllrGpu.Sums;

namespace KllrGpu.Backends.Cpu;

/// <summary>A few cells that are weighed together, out of all those whose sums are taken about one line.</summary>
/// <param name="OnLine">All those cells, in order of scale.</param>
/// <param name="First">The place of this block's first cell among them.</param>
internal readonly record struct CellBlock(int[] OnLine, int First)
{
    /// <summary>All powers of the position in so many cells fit the first cache, for one strip.</summary>
    public const int MostCells = 8;

    /// <summary>Smaller sums stay finite in every realization.</summary>
    private const double MostTame = 1e300;

    public ReadOnlySpan<int> Cells => OnLine.AsSpan(First, Math.Min(MostCells, OnLine.Length - First));

    public bool IsLast => First + MostCells >= OnLine.Length;

    /// <summary>
    /// Most cells share the pivot, and the others have a line each. A cell whose sums overflow is kept apart, since a
    /// weight of 0 would not keep it out of a point.
    /// </summary>
    public static List<CellBlock> Of(GroupSums groups)
    {
        var lines = new List<List<int>>();
        var places = new Dictionary<double, List<int>>();
        for (int cell = 0; cell < groups.Cells; cell++)
        {
            bool isTame = ColumnScan.Of(groups.Values[cell]) is { Finite: true, Low: > -MostTame, High: < MostTame };
            double origin = groups.Frames[cell][Frame.Origin(0)];
            if (isTame && places.TryGetValue(origin, out List<int>? sharing)
                && Line(groups.Frames, cell).SequenceEqual(Line(groups.Frames, sharing[0])))
            {
                sharing.Add(cell);
                continue;
            }

            lines.Add([cell]);
            if (isTame)
            {
                places[origin] = lines[^1];
            }
        }

        var blocks = new List<CellBlock>();
        foreach (List<int> line in lines)
        {
            int[] cells = [.. line];
            for (int first = 0; first < cells.Length; first += MostCells)
            {
                blocks.Add(new CellBlock(cells, first));
            }
        }

        return blocks;
    }

    private static Span<double> Line(Frames frames, int cell) => frames[cell][Frame.Header..];
}
