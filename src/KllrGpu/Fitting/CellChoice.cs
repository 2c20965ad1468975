using KllrGpu.Cells;
using KllrGpu.Rows;
using KllrGpu.Summaries;
using KllrGpu.Sums;

namespace KllrGpu.Fitting;

/// <summary>Chooses the cells of a summary, and foresees their number. Threads play no part.</summary>
internal static class CellChoice
{
    /// <summary>Clusters are hashed into this many groups, which leaves a band's width uncertain by 4%.</summary>
    private const int ClusterGroups = 256;

    private const int MostGroups = 2048;

    /// <summary>Dealing rows to zones costs as much as summing them, so zones must save many cells.</summary>
    private const double MostUniformCells = 16_384;

    /// <summary>The tables that find cells, and the blocks that wait, for one summary on one thread.</summary>
    private const long BytesBesideCells = 1 << 19;

    /// <summary>The reason that no summary should be made for a fit, or null.</summary>
    public static string? Unsuited(FitPlan plan) =>
        !CellLayout.Suits(plan.Layout) ? "so many regressors, responses or moments make each cell too large"
        : Binning.WidthFor(plan.Layout.Window, plan.NarrowestWidth) < 1e-150 ? "the kernel is too narrow"
        : null;

    /// <summary>The cells that a plan's narrowest width needs. With a grid, rows out of its reach get none.</summary>
    public static CellScheme Standard(FitPlan plan, Grid? grid)
    {
        (Window window, double width) = (plan.Layout.Window, plan.NarrowestWidth);
        var binning = new Binning(Binning.WidthFor(window, width), window, grid);
        return new CellScheme(new CellLayout(plan.Layout), binning, Binning.GroupsFor(window, width));
    }

    /// <summary>
    /// The groups that make up for a shortfall of pairs, as far as the number that there is room for. A window that is
    /// short has few cells, and a slope rests on fewer still, so they aim at four times the least.
    /// </summary>
    public static int GroupsFor(double shortfall, int groups, double room)
    {
        double wanted = Math.Min(4 * shortfall * groups, MostGroups);
        while (groups < wanted && 2 * groups <= room)
        {
            groups *= 2;
        }

        return groups;
    }

    /// <summary>The cells of a fit's first pass, with the groups that ties need if those fit in some memory.</summary>
    public static CellScheme First(FitPlan plan, RowSource rows, long memory = long.MaxValue)
    {
        // A subset's rows often end well inside the shared grid. Points beyond them need narrower cells, which would
        // otherwise take another reading.
        CellScheme scheme = Standard(plan, plan.Grid);
        int finer = plan.Analysis.Split is { Mode: SplitMode.Data } && plan.Layout.Window == Window.Gaussian ? 2 : 1;
        bool hasClusters = plan.Options.Cluster is not null;
        int groups = !ResamplingChoice.MayGroup(plan.Options, rows) ? 1
            : hasClusters ? ClusterGroups
            : scheme.Groups / finer;
        scheme = scheme with { Groups = groups, HasClusters = hasClusters };
        scheme = WithWidth(scheme, scheme.Binning.Width / finer, plan, rows);
        double shortfall =
            groups > 1 && !hasClusters ? TiedScales.Shortfall(scheme, plan.NarrowestWidth, rows.Whole) : 0;
        if (shortfall <= 0)
        {
            return scheme;
        }

        (long once, long perThread) = Memory(scheme, rows);
        return scheme with { Groups = GroupsFor(shortfall, groups, (double)memory / (once + perThread) * groups) };
    }

    /// <summary>A scheme whose narrowest cells have a width, in zones if those would spare many.</summary>
    public static CellScheme WithWidth(
        CellScheme scheme, double width, FitPlan plan, RowSource rows, double mostUniformCells = MostUniformCells)
    {
        var uniform = new Binning(width, plan.Layout.Window, plan.Grid);
        double cells = Cells(uniform, rows);
        Binning zoned = plan.Grid is { } grid && cells > mostUniformCells
            ? uniform with { Zones = Zones.For(grid, plan.Layout.Window, width) }
            : uniform;
        return scheme with { Binning = 2 * Cells(zoned, rows) < cells ? zoned : uniform };
    }

    /// <summary>Whether the cells are so many that it is worth a reading to find the grid, and so the zones.</summary>
    public static bool NeedsGrid(CellScheme scheme, RowSource rows) =>
        Cells(scheme.Binning, rows) > 4 * MostUniformCells;

    /// <summary>Roughly the cells that will have sums, from the first rows and any range that is known.</summary>
    public static double Cells(Binning binning, RowSource rows)
    {
        // The outermost rows may be sentinels. Later rows reach further than the others.
        double[] scales = rows.Whole.SortedSampleScales;
        (double low, double high) = (scales[scales.Length / 200], scales[^(1 + scales.Length / 200)]);
        (low, high) = (low - (high - low) / 4, high + (high - low));
        if (rows.Whole.KnownTally is { } tally)
        {
            // The first rows of a sorted catalog span almost nothing, and then only the whole range tells.
            bool narrow = rows.Whole.IsHeadInOrder;
            (low, high) = narrow ? (tally.Low, tally.High) : (Math.Max(low, tally.Low), Math.Min(high, tally.High));
        }

        return Math.Min(binning.CellsBetween(low, high), TiedScales.MostCells(rows.Whole));
    }

    /// <summary>Roughly the memory that a summary of some rows will take.</summary>
    public static PassMemory Memory(CellScheme scheme, RowSource rows)
    {
        double filled = (rows.KnownTally ?? rows.Whole.KnownTally)?.Used / Cell.MostLooseRows ?? CellTable.MostCells;
        long cells = (long)Math.Min(Cells(scheme.Binning, rows), Math.Min(filled, CellTable.MostCells));
        long once = cells * SummaryPass.BytesPerCell(scheme.Layout, scheme.Groups, 0);
        return new(once, cells * SummaryPass.BytesPerCell(scheme.Layout, scheme.Groups, 1) - once + BytesBesideCells);
    }
}
