using KllrGpu.Backends;
using KllrGpu.Execution;
using KllrGpu.Methods;
using KllrGpu.Rows;
using KllrGpu.Summaries;
using KllrGpu.Sums;

namespace KllrGpu.Fitting;

/// <summary>The fit to the data as given, the method that gave it, and the plan with everything settled.</summary>
/// <param name="Plan">The plan.</param>
/// <param name="Method">The source of sums.</param>
/// <param name="Points">The solution at each point.</param>
/// <param name="Work">The multiply-adds that Poisson counts will cost, or 0 for groups.</param>
internal sealed record SolvedFit(FitPlan Plan, IMethod Method, PointFit Points, double Work)
{
    /// <summary>Points whose values were summed directly, but whose realizations are the summary's.</summary>
    public FlawedPoints? Corrected { get; init; }

    /// <summary>Any <see cref="BiasSummary"/>, which is ready once the bootstrap has read the rows.</summary>
    public Task<IMethod?> BiasCells { get; init; } = Task.FromResult<IMethod?>(null);
}

/// <summary>Takes a fit from its plan to its results: choose a method, solve, bootstrap, and gather.</summary>
internal sealed record Fitter(RunServices Services, MemoryPlan Memory)
{
    /// <summary>Up to this many multiply-adds, a small catalog is done before a summary would pay.</summary>
    private const double MostDirectWork = 2e9;

    /// <summary>The blocks and the tiles of one fit by the direct method, roughly.</summary>
    private const long BytesOfDirectFit = 1 << 19;

    /// <summary>Starts the services for one call of the library.</summary>
    /// <exception cref="OptionException">The fit cannot be made in the memory that it may use.</exception>
    public static Fitter Start(FitPlan plan, IProgress<FitProgress>? progress, CancellationToken cancellation)
    {
        var workers = new Workers(MemoryPlan.Threads(plan.Options), cancellation);
        var sharing = new Sharing(plan.Options.Team, plan.Options.Checkpoint);
        return new Fitter(new RunServices(workers, new ProgressMeter(progress), sharing), new MemoryPlan(plan));
    }

    /// <summary>Reads the first rows of a catalog. Rows need keys only to be resampled.</summary>
    public CatalogRows Open(Catalog catalog, FitPlan plan, bool withKeys) =>
        new(catalog, plan.Columns, withKeys ? (ulong)plan.Options.Seed : null, Services);

    /// <summary>For each input, a result at each width of the sweep. The inputs are rows of one catalog.</summary>
    public async Task<FitResult[][]> Fit(IReadOnlyList<FitInput> inputs)
    {
        FitPlan plan = inputs[0].Plan;
        IBackend backend = BackendChoice.Open(plan.Options, Services.Workers);

        // Short of memory, fewer subsets share a reading.
        inputs[0].Rows.Whole.MemoryForBatches = Memory.Spare / 4;
        int fitting = inputs.Count > 1 && plan.Options.Method != Method.Direct && CellChoice.Unsuited(plan) is null
            ? SummaryMaker.Together(this, inputs.Count, CellChoice.First(plan, inputs[0].Rows), inputs[0].Rows)
            : Memory.Together(inputs.Count, BytesOfDirectFit);
        var results = new List<FitResult[]>();
        foreach (FitInput[] some in inputs.Chunk(fitting))
        {
            Services.Meter.Begin(FitStage.Fitting);
            results.AddRange(await Services.Scheduler.Together(some, input => Fit(input, backend, some.Length)));
        }

        return [.. results];
    }

    /// <summary>Fits a summary whose rows are gone. No pass can mend a flaw, so its point is withheld.</summary>
    public async Task<FitResult[]> Fit(FitPlan plan, CellSummary summary, RowTally tally)
    {
        IBackend backend = BackendChoice.Open(plan.Options, Services.Workers);
        plan = plan.Between(tally.Low, tally.High) with { Method = Method.Summary, Resampling = Resampling.Grouped };
        var method = new SummaryMethod(summary, null, (ulong)plan.Options.Seed);
        Frames frames = Pivot.Along(summary.Pivot, plan.Grid!);
        PointFit points = await PointFit.Solve(backend, method, plan.Layout, frames, plan.Grid!, () => tally);
        var audit = new SummaryAudit(summary, method, points, backend);
        audit.FlawedPoints.ForEach(points.Withhold);
        string[] warnings = [.. audit.Warnings, .. DominantGroups.Warnings(plan.Options, summary, points)];
        var solved = new SolvedFit(plan.Warned(plan.Options.Bootstrap > 0 ? warnings : []), method, points, 0);
        return await new ResultBuilder(this, solved, tally, null).Build(backend, 1);
    }

    private static double DirectWork(FitPlan plan, RowSource rows) =>
        ResamplingChoice.Work(plan.Options, rows, (long)plan.Points * plan.Layout.Sums.Count);

    private async Task<FitResult[]> Fit(FitInput input, IBackend backend, int together)
    {
        SolvedFit solved = await Solve(input.Plan, input.Rows, backend, together);
        RowTally tally = input.AllFiles?.ForSubset(input.Rows.Tally) ?? input.Rows.Tally;

        // Fits overlap only while they wait for rows, which only Poisson counts of a large catalog do.
        int overlapping = solved.Method.ResamplesRows && !input.Rows.IsSmall ? together : 1;
        Memory.Tidy();
        solved = solved with { BiasCells = BiasSummary.Start(this, solved, together) };
        return await new ResultBuilder(this, solved, tally, input).Build(backend, overlapping);
    }

    /// <summary>Solves the points by a summary where one suits, and otherwise directly.</summary>
    private async Task<SolvedFit> Solve(FitPlan plan, RowSource rows, IBackend backend, int together)
    {
        FitOptions options = plan.Options;
        Frames pivot = Pivot.Of(rows.Head.Count > 0 ? rows.Head : rows.Whole.Head, plan.Layout.Model);
        bool needsSummary = options is { Method: Method.Summary } or { Resampling: Resampling.Grouped, Bootstrap: > 0 };
        try
        {
            if (options.Method != Method.Direct
                && (needsSummary || !rows.IsSmall || DirectWork(plan, rows.Whole) > MostDirectWork))
            {
                return await new SummaryPlanner(this, rows, pivot, backend, together).Solve(plan);
            }
        }
        catch (SummaryRefusal refusal) when (needsSummary)
        {
            throw new CatalogException(
                $"A summary cannot be used, because {refusal.Message}. Leave the method and the resampling at auto.");
        }
        catch (SummaryRefusal refusal)
        {
            string warning = $"The slower direct method was used instead of a summary, because {refusal.Message}.";
            plan = rows.IsSmall ? plan : plan.Warned(warning);
        }

        plan = (await plan.Over(rows)) with { Method = Method.Direct, Resampling = Resampling.Poisson };
        var method = new DirectMethod(rows, plan.Layout);
        Frames frames = Pivot.Along(pivot, plan.Grid!);
        PointFit points = await PointFit.Solve(backend, method, plan.Layout, frames, plan.Grid!, () => rows.Tally);
        return new SolvedFit(plan, method, points, DirectWork(plan, rows));
    }
}
