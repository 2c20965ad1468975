using KllrGpu.Backends;
using KllrGpu.Cells;
using KllrGpu.Methods;
using KllrGpu.Results;
using KllrGpu.Rows;
using KllrGpu.Summaries;
using KllrGpu.Sums;

namespace KllrGpu.Fitting;

/// <summary>
/// Solves a fit by a summary. If a few points fail the audit, they are summed directly. If many do, the cells are
/// recentred or narrowed, and the fit is tried again.
/// </summary>
/// <param name="fitter">The services and the memory.</param>
/// <param name="rows">The rows.</param>
/// <param name="pivot">The first line.</param>
/// <param name="backend">The backend.</param>
/// <param name="together">The fits that share the memory, this one among them.</param>
internal sealed class SummaryPlanner(Fitter fitter, RowSource rows, Frames pivot, IBackend backend, int together)
{
    /// <summary>Summing this many points directly costs about as much as another summary.</summary>
    private const int FewPoints = 4;
    private const int MostAttempts = 2;

    private readonly SummaryMaker _maker = new(fitter, rows, pivot, backend, together);

    /// <exception cref="SummaryRefusal">No summary suits the fit, or fits in memory.</exception>
    public async Task<SolvedFit> Solve(FitPlan plan)
    {
        if (CellChoice.Unsuited(plan) is { } reason)
        {
            throw new SummaryRefusal(reason);
        }

        bool needsGrid =
            plan.Layout.Window == Window.TopHat || CellChoice.NeedsGrid(CellChoice.First(plan, rows), rows);
        plan = needsGrid ? await plan.Over(rows) : plan;
        (plan, CellSummary summary) = plan.Summary is { } made ? (plan, made) : await SummarizeFirst(plan);
        Resampling resampling = ResamplingChoice.For(plan.Options, rows, summary.Layout.Sums.Count);
        plan = (await plan.Over(rows)) with { Method = Method.Summary, Resampling = resampling };
        for (int recentred = 0, narrowed = 0; ;)
        {
            fitter.Memory.Tidy();
            SummaryMethod method = MethodFor(plan, summary);
            PointFit points = await PointFit.Solve(
                backend, method, plan.Layout, Pivot.Along(pivot, plan.Grid!), plan.Grid!, () => rows.Tally);
            var audit = new SummaryAudit(summary, method, points, backend);
            bool isGrouped = resampling == Resampling.Grouped, fewFlaws = audit.FlawedPoints.Count <= FewPoints;
            if (isGrouped && (fewFlaws || audit.Flaw <= Flaw.Cancellation) && MoreGroups(summary, audit) is { } groups)
            {
                (summary, recentred) = (await _maker.Make(summary.Scheme with { Groups = groups }), 0);
                continue;
            }

            bool canNarrow = audit.Flaw == Flaw.WideCells && narrowed++ < MostAttempts;
            bool canRecentre = audit.Flaw == Flaw.Cancellation && recentred++ < MostAttempts;

            // A debiased window may lie wholly on a floor, where the groups are of no use until they are recentred.
            bool sumsFew = fewFlaws && !(canRecentre && plan.Options.Debias);
            FlawedPoints? flawed = audit.Flaw != Flaw.None && (sumsFew || !(canNarrow || canRecentre))
                ? await FlawedPoints.Sum(plan, audit.FlawedPoints, points, rows)
                : null;
            bool isServed = flawed is not null && (!isGrouped || flawed.BeyondGroups is []);
            if (isServed || !(canNarrow || canRecentre))
            {
                return Finish(plan, summary, audit, points, flawed);
            }

            if (canRecentre)
            {
                await _maker.Recentre(summary, summary.Cells);
                continue;
            }

            double range = rows.Tally.High - rows.Tally.Low;
            double width = Math.Max(1e-150, Math.Min(summary.Binning.Width / 4, range / 64));
            CellScheme narrower = CellChoice.WithWidth(summary.Scheme, Binning.PowerOfTwoBelow(width), plan, rows);
            (summary, recentred) = (await _maker.Make(narrower), 0);
        }
    }

    /// <summary>
    /// The head may promise fewer cells than there are. Then any groups for its ties must go, and the cells are tried
    /// in zones.
    /// </summary>
    private async Task<(FitPlan, CellSummary)> SummarizeFirst(FitPlan plan)
    {
        CellScheme first = CellChoice.First(plan, rows, fitter.Memory.ForSummaries);
        try
        {
            return (plan, await _maker.Make(first));
        }
        catch (SummaryRefusal)
        {
            await rows.Count();
            plan = await plan.Over(rows);
            CellScheme lean = CellChoice.First(plan, rows, 0);
            lean = CellChoice.WithWidth(lean, lean.Binning.Width, plan, rows, mostUniformCells: 0);
            return lean.Groups < first.Groups || (first.Binning.Zones is null && lean.Binning.Zones is not null)
                ? (plan, await _maker.Make(lean))
                : throw new SummaryRefusal(SummaryPass.TooLarge);
        }
    }

    private SummaryMethod MethodFor(FitPlan plan, CellSummary summary) =>
        new(summary, rows, plan.Resampling == Resampling.Grouped ? (ulong)plan.Options.Seed : null);

    /// <summary>Settles how each point gets its realizations.</summary>
    private SolvedFit Finish(FitPlan plan, CellSummary summary, SummaryAudit audit, PointFit fit, FlawedPoints? flawed)
    {
        int sums = summary.Layout.Sums.Count;
        string[] narrow =
            plan.Resampling == Resampling.Grouped ? DominantGroups.Warnings(plan.Options, summary, fit) : [];
        bool isGrouped = plan.Resampling == Resampling.Grouped
            && (narrow is [] || !ResamplingChoice.IsBearable(plan.Options, rows, sums));
        plan = isGrouped ? plan.Warned([.. audit.Warnings, .. narrow]) : plan with { Resampling = Resampling.Poisson };

        IMethod method = MethodFor(plan, summary);
        List<int> direct = isGrouped ? flawed?.BeyondGroups ?? [] : audit.FlawedPoints;
        if (direct.Count > 0)
        {
            Grid own = fit.Grid.Pick(direct);
            method = new MixedMethod(method, new DirectMethod(rows, plan.Layout), own);
            var affected = new AffectedPoints("beyond the summary", plan.Options.X[0], own.Scales, fit.Grid.Count);
            plan = !isGrouped ? plan : plan.Warned(
                $"{affected}: their rows were resampled one by one, so their realizations do not go with the others'.");
        }

        double work = isGrouped ? 0 : ResamplingChoice.Work(plan.Options, rows, sums);
        return new SolvedFit(plan, method, flawed?.Fit ?? fit, work) { Corrected = isGrouped ? flawed : null };
    }

    /// <summary>More groups, if a window is short of pairs and they fit.</summary>
    private int? MoreGroups(CellSummary summary, SummaryAudit audit)
    {
        double room = (double)SummaryPass.MostCells(summary.Scheme, 1, fitter.Memory.ForSummaries) * summary.Groups;
        int groups = CellChoice.GroupsFor(audit.PairShortfall, summary.Groups, room / summary.Cells.Count);
        return audit.PairShortfall > 1 && groups > summary.Groups ? groups : null;
    }
}
