using KllrGpu.Backends;
using KllrGpu.Backends.Cpu;
using KllrGpu.Cells;
using KllrGpu.Fitting;
using KllrGpu.Methods;
using KllrGpu.Rows;
using KllrGpu.Summaries;
using KllrGpu.Sums;

namespace KllrGpu.Widths;

/// <summary>
/// Gives a debiased fit its widths. One reading makes a summary, which serves the <see cref="Ladder"/> and mostly the
/// fit too. The ladder is always fitted on the CPU, so the method and the backend of the fit cannot change the widths.
/// </summary>
internal sealed class DebiasedWidths
{
    private const int Groups = 32;
    private const int MostAttempts = 3;
    private const long BytesOfDirectLadder = 16L << 20;

    /// <summary>The summary's cells are this much finer than the ladder needs, for the sake of the fit.</summary>
    private const double Finer = 4;

    /// <summary>The summary serves a fit whose every width spans this many of its cells.</summary>
    private const double LeastCellsPerWidth = 8;

    /// <summary>For a kernel of this many cells, <see cref="Binning.WidthFor"/> gives just those cells.</summary>
    private const double AmpleCellsPerWidth = 16;

    /// <summary>The extent that is assumed for sorted rows, whose first ones tell nothing: a few dex.</summary>
    private const double UsualExtent = 4;

    private readonly Fitter _fitter;
    private readonly FitOptions _options;
    private readonly IBackend _backend;
    private readonly SumLayout _cubic;

    /// <summary>The summary's sums, which are the fit's own if those serve the ladder, or null for none.</summary>
    private readonly CellLayout? _cells;

    /// <summary>The fit's kernel is this many times as wide as a Gaussian of the ladder.</summary>
    private readonly double _stretch;

    public DebiasedWidths(FitPlan plan, Fitter fitter)
    {
        (_fitter, _options, _cubic) = (fitter, plan.Options, plan.Layout.TrialCubic(Window.Gaussian));
        _backend = CpuBackend.Create(fitter.Services.Workers, _options.VectorBits);
        _stretch = _options.Kernel == Kernel.TopHat ? Rungs.TopHatWidths : 1;
        SumLayout points = _stretch == 1 && CellLayout.Suits(plan.Layout) ? plan.Layout : _cubic;
        _cells = CellLayout.Suits(points) ? new CellLayout(points) : null;
    }

    private double Cap => _options.MaxWidth / _stretch ?? double.PositiveInfinity;

    /// <summary>The inputs, each with widths of its own. Their rows need keys.</summary>
    public async Task<FitInput[]> For(FitInput[] inputs)
    {
        RowSource first = inputs[0].Rows;
        int sharing = _cells is null
            ? _fitter.Memory.Together(inputs.Length, BytesOfDirectLadder)
            : SummaryMaker.Together(_fitter, inputs.Length, Scheme(first, FirstCell(first.Whole), 1), first);
        int together = (int)first.Whole.Agreed([sharing])[0];
        List<FitInput> chosen = [];

        // A summary spares its fit a reading, so it is kept while there is room.
        long room = inputs.Length <= together ? long.MaxValue : _fitter.Memory.Spare / 4;
        foreach (FitInput[] some in inputs.Chunk(together))
        {
            _fitter.Services.Meter.Begin(FitStage.Fitting);
            FitPlan[] plans = await _fitter.Services.Scheduler.Together(
                some, input => For(input.Plan with { Summary = null }, input.Rows, some.Length));
            foreach ((FitInput input, FitPlan plan) in some.Zip(plans))
            {
                room -= sizeof(double) * plan.Summary?.Cells.Sum(cell => (long)cell.Sums.Length) ?? 0;
                chosen.Add(input with { Plan = room >= 0 ? plan : plan with { Summary = null } });
            }
        }

        return [.. chosen];
    }

    /// <summary>The plan with its grid, for a stored summary that serves widths from a least one up.</summary>
    public async Task<FitPlan> For(FitPlan plan, CellSummary summary, RowTally tally, double least)
    {
        plan = plan.Between(tally.Low, tally.High);
        double extent = Extent(summary);
        var rungs = new Rungs(Math.Max(Rungs.For(extent, Cap).Widest, 2 * least));
        return extent > 0
            ? await Choose(plan, new Ladder(_cubic, summary.Pivot, _backend, tally), rungs, summary, null, least)
            : Unchosen(plan, least);
    }

    /// <summary>The range of rows that have been counted, without sentinels as far as can be told.</summary>
    private static double Extent(CellSummary? summary, RowSource rows)
    {
        (double low, double high) = (rows.Tally.Low, rows.Tally.High);
        if (summary is not null)
        {
            return Extent(summary);
        }

        bool headTells = rows.IsSmall || (!rows.Whole.IsHeadInOrder && rows.Head.Count > 0);
        return rows.Tally.Used == 0 ? 0 : headTells ? Rungs.Extent([.. rows.Head[0], low, high]) : high - low;
    }

    /// <summary>If the cells are too few to tell the range, the rows lie within one.</summary>
    private static double Extent(CellSummary summary) => summary.Cells.Select(cell => cell.High - cell.Low)
        .Append(Rungs.Extent(new SummaryMethod(summary, null, null).KnownScales())).Max();

    private static double ThreeDigits(double value) =>
        double.Parse(value.ToString("G3", CultureInfo.InvariantCulture), CultureInfo.InvariantCulture);

    /// <summary>
    /// Merges the cells that are finer than the windows near them need, since every cell costs realizations. Near a
    /// point, none becomes wider than <paramref name="widest"/>, which would leave its window short of groups.
    /// </summary>
    private static CellSummary Thinned(CellSummary summary, Grid grid, double widest)
    {
        double cell = summary.Binning.Width;
        double[] widths = Array.ConvertAll(grid.Widths, width => Math.Max(width, AmpleCellsPerWidth * cell));
        double[] capped = Array.ConvertAll(widths, width => Math.Min(width, AmpleCellsPerWidth * widest));
        double narrowest = Math.Max(cell, Binning.WidthFor(Window.Gaussian, capped.Min()));
        var needs = new Grid([.. grid.Scales, .. grid.Scales], [.. widths, .. capped]);
        return summary.Coarsened(narrowest, narrowest < widest ? Zones.For(needs, Window.Gaussian, narrowest) : null);
    }

    private async Task<FitPlan> For(FitPlan plan, RowSource rows, int together)
    {
        CatalogRows whole = rows.Whole;
        Frames pivot = Pivot.Of(rows.Head.Count > 0 ? rows.Head : whole.Head, _cubic.Model);
        double cell = FirstCell(whole);
        CellSummary? summary = await Summarize(rows, pivot, cell, together);
        RowTally tally = await rows.Count();
        plan = await plan.Over(rows);
        double extent = Extent(summary, rows);
        for (int attempt = 0; attempt < MostAttempts && extent > 0; attempt++)
        {
            // The first rows may have misled, so that the cells are too many for the memory, or too wide. Cells that
            // are made again are fine enough for any fit.
            double needed = Rungs.For(extent, Cap).CellWidth(0);
            if (summary is null ? needed > cell : needed < cell)
            {
                cell = summary is null || rows.IsSmall ? needed : needed / (2 * Finer);
                summary = await Summarize(rows, pivot, cell, together);
                extent = Extent(summary, rows);
            }
        }

        if (extent == 0)
        {
            return Unchosen(plan, 0);
        }

        Rungs rungs = Rungs.For(extent, Cap);
        plan = await Choose(plan, new Ladder(_cubic, pivot, _backend, tally), rungs, summary, rows, least: 0);
        bool serves = summary?.Layout.Points == plan.Layout
            && summary.Binning.Width * LeastCellsPerWidth <= plan.NarrowestWidth;
        return serves ? plan with { Summary = Thinned(summary!, plan.Grid!, rungs.CellWidth(0)) } : plan;
    }

    /// <summary>The cells of the first reading, for the extent that the first rows suggest.</summary>
    private double FirstCell(CatalogRows rows)
    {
        double guess = rows.IsSmall || !rows.IsHeadInOrder ? Rungs.Extent(rows.SortedHeadScales) : 0;
        double finer = rows.IsSmall ? 1 : HasFloor(rows.Head) ? 2 * Finer : Finer;
        return Rungs.For(guess > 0 ? guess : UsualExtent, Cap).CellWidth(0) / finer;
    }

    /// <summary>
    /// Whether a response rests at its least or greatest value. The edge of such a floor takes the narrowest width, and
    /// needs finer cells than a smooth relation does.
    /// </summary>
    private bool HasFloor(RowBatch head) => Enumerable.Range(0, _cubic.Model.Responses).Any(response =>
    {
        double[] y = head[_cubic.Model.ResponseColumn(response)].ToArray();
        return y is not [] && Math.Max(y.AsSpan().Count(y.Min()), y.AsSpan().Count(y.Max())) > Cell.MostLooseRows;
    });

    /// <summary>With too few distinct scales for any cubic, the fit itself will say so.</summary>
    private FitPlan Unchosen(FitPlan plan, double least)
    {
        double width = Math.Max(least, _options.MaxWidth ?? OptionTable.Defaults.Width);
        return plan with { Grid = plan.Grid! with { Widths = Array.ConvertAll(plan.Grid.Scales, _ => width) } };
    }

    private async Task<FitPlan> Choose(
        FitPlan plan, Ladder ladder, Rungs rungs, CellSummary? summary, RowSource? rows, double least)
    {
        double[] scales = plan.Grid!.Scales;

        // The errors of differences need few groups, whatever ties ask of the fit's bands.
        summary = summary is { Scheme.HasClusters: false } ? summary.Regrouped(Groups) : summary;
        double finest = Rungs.LeastCellsPerWidth * summary?.Binning.Width ?? 0;
        Rung[][] climbed = await ladder.Climb(scales, rungs, finest, MethodFor);
        var rule = new LadderRule(rungs, TrialFits.Watched(_cubic.Solution), least, Cap);
        (double Width, RemainingBias Bias)[] chosen = rule.Choose(scales, climbed);

        // Three digits hide the rounding of sums, which threads and ranks change, and can be typed again.
        double[] widths = Array.ConvertAll(chosen, each =>
            Math.Clamp(ThreeDigits(_stretch * each.Width), least, _options.MaxWidth ?? double.MaxValue));
        return plan with { Grid = new Grid(scales, widths), Biases = Array.ConvertAll(chosen, each => each.Bias) };

        IMethod MethodFor(double cellWidth)
        {
            summary = summary?.Coarsened(cellWidth);
            return summary is null
                ? new DirectMethod(rows!, _cubic)
                : new SummaryMethod(summary.Serving(_cubic), rows, (ulong)_options.Seed);
        }
    }

    /// <summary>Null if the cells would be too large or too many, so that the rows must serve.</summary>
    private async Task<CellSummary?> Summarize(RowSource rows, Frames pivot, double cell, int together)
    {
        try
        {
            var maker = new SummaryMaker(_fitter, rows, pivot, _backend, together);
            return _cells is null ? null : await maker.Make(Scheme(rows, cell, together));
        }
        catch (SummaryRefusal)
        {
            return null;
        }
    }

    private CellScheme Scheme(RowSource rows, double cell, int together)
    {
        // Clusters and tied scales need more groups. Ties get a quarter of what a plain fit would give them, which is
        // ample, since most windows span far more cells than this one.
        var grouped = new FitPlan(new FitOptions
        {
            X = _options.X,
            Y = _options.Y,
            Cluster = _options.Cluster,
            Width = AmpleCellsPerWidth * cell,
            Resampling = Resampling.Grouped,
        });
        CellScheme scheme = CellChoice.First(grouped, rows, _fitter.Memory.ForSummaries / together);
        int groups = scheme.HasClusters ? scheme.Groups : Math.Max(Groups, scheme.Groups / 4);
        return scheme with { Layout = _cells!, Groups = groups };
    }
}
