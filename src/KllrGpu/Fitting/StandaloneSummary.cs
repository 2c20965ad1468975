using KllrGpu.Backends;
using KllrGpu.Cells;
using KllrGpu.Rows;
using KllrGpu.Summaries;
using KllrGpu.Sums;

namespace KllrGpu.Fitting;

/// <summary>Makes the cells of a <see cref="Summary"/>, which must serve fits after the rows are gone.</summary>
internal static class StandaloneSummary
{
    /// <summary>The scheme follows from the options alone, so that summaries made apart can be merged.</summary>
    /// <exception cref="OptionException">No summary can be made for the plan.</exception>
    public static CellScheme SchemeFor(FitPlan plan)
    {
        OptionRules.RequireSummarizable(plan.Options);
        bool isTopHat = plan.Layout.Window == Window.TopHat;
        if (isTopHat && plan.Grid is null)
        {
            throw new OptionException(
                nameof(FitOptions.Range), "A summary for a top-hat needs its range or grid before any rows.");
        }

        return CellChoice.Unsuited(plan) is { } reason
            ? throw new OptionException(null, $"A summary cannot be made, because {reason}.")
            : CellChoice.Standard(plan, isTopHat ? plan.Grid : null);
    }

    /// <summary>There will be no second pass later, so any cell that needs its own line gets it now.</summary>
    /// <exception cref="CatalogException">The cells would not fit in memory.</exception>
    public static async Task<CellSummary> Make(
        FitPlan plan, CellScheme scheme, RowSource rows, Frames pivot, Fitter fitter)
    {
        IBackend backend = BackendChoice.Open(plan.Options, fitter.Services.Workers);
        var maker = new SummaryMaker(fitter, rows, pivot, backend, 1);
        try
        {
            CellSummary summary = await maker.Make(scheme);
            var lines = new CellLines(scheme.Layout, summary.Totals(summary.Cells), backend);
            if (summary.Cells.Where((_, cell) => lines.Cancels(cell)).ToArray() is [_, ..] cancelling)
            {
                await maker.Recentre(summary, cancelling);
            }

            return summary;
        }
        catch (SummaryRefusal refusal)
        {
            throw new CatalogException($"A summary cannot be made, because {refusal.Message}.");
        }
    }
}
