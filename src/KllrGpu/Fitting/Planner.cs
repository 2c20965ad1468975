using KllrGpu.Backends;
using KllrGpu.Results;
using KllrGpu.Rows;
using KllrGpu.Summaries;
using KllrGpu.Sums;

namespace KllrGpu.Fitting;

/// <summary>A method, the fit that it gave, and how it will resample.</summary>
/// <param name="Method">The source of sums.</param>
/// <param name="Fit">The fit to the data as given.</param>
/// <param name="Resampling">Poisson or grouped.</param>
/// <param name="Work">The multiply-adds that Poisson counts will cost, or 0 for groups.</param>
internal sealed record Plan(IMethod Method, PointFit Fit, Resampling Resampling, double Work);

/// <summary>Runs a fit of a catalog, and makes each choice that the options leave open.</summary>
internal static class Planner
{
    /// <summary>Up to this many multiply-adds, a small catalog is done before a summary would pay.</summary>
    private const double MostDirectWork = 2e9;

    public static FitResult Fit(Catalog catalog, Job job)
    {
        IBackend backend = BackendChoice.Open(job.Options, job.Workers);
        RowSource rows = job.Read(catalog, withKeys: job.Options.Bootstrap > 0);
        if (rows.IsSmall)
        {
            job.RequireRows(rows.Tally);
        }

        Frames pivot = Pivot.Of(rows.Head, job.Layout.Model);
        Plan plan = BySummary(job, rows, pivot, backend) ?? Directly(job, rows, pivot, backend);
        return Finish(job, plan, rows.Tally, backend);
    }

    /// <summary>Bootstraps, on a card if the choice is open and one would win, and gathers the result.</summary>
    public static FitResult Finish(Job job, Plan plan, RowTally tally, IBackend backend)
    {
        var builder = new ResultBuilder(job, plan, tally);
        try
        {
            IBackend? card = BackendChoice.FasterThanCpu(job.Options, job.Workers, plan.Work);
            if (card is not null)
            {
                return builder.Build(card, new Bootstrap(job, card, plan.Method, plan.Fit).Run());
            }
        }
        catch (DeviceException error)
        {
            job.Warnings.Add($"{error.Message} The CPU ran the bootstrap instead.");
        }

        return builder.Build(backend, new Bootstrap(job, backend, plan.Method, plan.Fit).Run());
    }

    private static Plan? BySummary(Job job, RowSource rows, Frames pivot, IBackend backend)
    {
        FitOptions options = job.Options;
        bool required = options.Method == Method.Summary
            || (options.Resampling == Resampling.Grouped && options.Bootstrap > 0);
        if (options.Method == Method.Direct || (!required && rows.IsSmall && DirectWork(job, rows) <= MostDirectWork))
        {
            return null;
        }

        try
        {
            return new SummaryPlanner(job, rows, pivot, backend).Plan();
        }
        catch (SummaryRefusal refusal) when (required)
        {
            throw new CatalogException(
                $"A summary cannot be used, because {refusal.Message}. Leave the method and the resampling at auto.");
        }
        catch (SummaryRefusal refusal)
        {
            if (!rows.IsSmall)
            {
                job.Warnings.Add($"The slower direct method was used: a summary would not do, since {refusal.Message}.");
            }

            return null;
        }
    }

    private static Plan Directly(Job job, RowSource rows, Frames pivot, IBackend backend)
    {
        var method = new DirectMethod(rows, job.Layout);
        Grid grid = Grid.Given(job.Options) ?? Grid.Over(job.Options, rows.Tally.Low, rows.Tally.High);
        var fit = new PointFit(backend, method, job.Layout, pivot, grid, () => rows.Tally.Used);
        return new Plan(method, fit, Resampling.Poisson, DirectWork(job, rows));
    }

    private static double DirectWork(Job job, RowSource rows) =>
        (double)rows.Tally.Used * Grid.CountOf(job.Options) * job.Layout.Sums.Count * job.Options.Bootstrap;
}
