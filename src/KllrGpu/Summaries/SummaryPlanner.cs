using KllrGpu.Backends;
using KllrGpu.Fitting;
using KllrGpu.Kernels;
using KllrGpu.Rows;
using KllrGpu.Sums;

namespace KllrGpu.Summaries;

/// <summary>Summarizes a catalog, and passes over it again until the audit finds nothing, or nothing helps.</summary>
internal sealed class SummaryPlanner(Job job, RowSource rows, Frames pivot, IBackend backend)
{
    /// <summary>Poisson counts are chosen up to this many multiply-adds: a few seconds on two cores.</summary>
    private const double MostPoissonWork = 2e11;
    private const int MostGroups = 2048;
    private const int MostAttempts = 2;

    private readonly FitOptions _options = job.Options;

    public static CellLayout LayoutFor(Job job) =>
        !CellLayout.Suits(job.Layout)
            ? throw new SummaryRefusal("so many regressors, responses or moments make each cell too large")
            : Binning.WidthFor(job.Layout.Window, job.NarrowestWidth) < 1e-150
            ? throw new SummaryRefusal("the kernel is too narrow")
            : new CellLayout(job.Layout);

    /// <exception cref="SummaryRefusal">No summary would be accurate, or fit in memory.</exception>
    public Plan Plan()
    {
        CellLayout layout = LayoutFor(job);
        Grid? grid = Grid.Given(_options) ?? (job.Layout.Window == Window.TopHat ? GridOverData() : null);
        double width = Binning.WidthFor(job.Layout.Window, job.NarrowestWidth);
        bool mayGroup = _options.Bootstrap > 0 && _options.Resampling != Resampling.Poisson;
        CellSummary summary = Summarize(layout, grid, width, mayGroup ? CellSummary.UsualGroups : 1);
        grid ??= GridOverData();

        double work = (double)rows.Tally.Used * layout.Sums.Count * _options.Bootstrap;
        bool grouped = mayGroup && (_options.Resampling == Resampling.Grouped || work > MostPoissonWork);
        for (int recentred = 0, narrowed = 0; ;)
        {
            var method = new SummaryMethod(summary, grouped ? null : rows, (ulong)_options.Seed);
            var fit = new PointFit(backend, method, job.Layout, pivot, grid, () => rows.Tally.Used);
            var audit = new SummaryAudit(summary, method, fit, backend);
            if (audit.Flaw == Flaw.WideCells && narrowed++ < MostAttempts)
            {
                double range = rows.Tally.High - rows.Tally.Low;
                width = Binning.PowerOfTwoBelow(Math.Max(1e-150, Math.Min(width / 4, range / 64)));
                (summary, recentred) = (Summarize(layout, grid, width, summary.Groups), 0);
            }
            else if (grouped && audit.Flaw <= Flaw.Cancellation && MoreGroups(summary, audit) is { } groups)
            {
                (summary, recentred) = (Summarize(layout, grid, width, groups), 0);
            }
            else if (audit.Flaw == Flaw.Cancellation && recentred++ < MostAttempts)
            {
                summary.Recentre(backend);
                summary.SumAgain(rows, backend);
            }
            else if (audit.Flaw != Flaw.None)
            {
                throw new SummaryRefusal(audit.Reason);
            }
            else
            {
                job.Warnings.AddRange(grouped ? audit.Warnings : []);
                return new Plan(method, fit, grouped ? Resampling.Grouped : Resampling.Poisson, grouped ? 0 : work);
            }
        }
    }

    private Grid GridOverData() => Grid.Over(_options, rows.Tally.Low, rows.Tally.High);

    private CellSummary Summarize(CellLayout layout, Grid? grid, double width, int groups)
    {
        var summary = new CellSummary(layout, new Binning(width, job.Layout.Window, grid), groups, pivot);
        Survey.Fill(summary, rows, backend, job.Workers.Threads, job.Memory.Spare / 2);
        return summary;
    }

    /// <summary>
    /// More groups, if a window is short of pairs and they fit. Such a window has few cells, as with tied scales, and
    /// a slope rests on fewer still. So the second pass aims at four times the least.
    /// </summary>
    private int? MoreGroups(CellSummary summary, SummaryAudit audit)
    {
        long room = Survey.MostCells(summary, job.Workers.Threads, job.Memory.Spare / 2) * summary.Groups;
        double wanted = audit.PairShortfall > 1 ? 4 * audit.PairShortfall * summary.Groups : 0;
        int groups = summary.Groups;
        while (groups < Math.Min(wanted, MostGroups) && 2L * groups * summary.Cells.Count <= room)
        {
            groups *= 2;
        }

        return groups > summary.Groups ? groups : null;
    }
}
