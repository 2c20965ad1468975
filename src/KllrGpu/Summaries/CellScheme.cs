using KllrGpu.Backends;
using KllrGpu.Fitting;
using KllrGpu.Kernels;
using KllrGpu.Rows;
using KllrGpu.Sums;

namespace KllrGpu.Summaries;

/// <summary>
/// The sums, edges and groups of the cells of a <see cref="Summary"/>. They follow from its options alone, so that
/// summaries made apart can be merged.
/// </summary>
internal sealed class CellScheme
{
    /// <exception cref="OptionException">No summary can be made for the job.</exception>
    public CellScheme(Job job)
    {
        SummaryRules.RequireOnePass(job.Options);
        Window window = job.Layout.Window;
        Grid? topHats = window == Window.TopHat ? job.KnownGrid : null;
        if (window == Window.TopHat && topHats is null)
        {
            throw new OptionException(
                nameof(FitOptions.Range), "A summary for a top-hat needs its range or grid before any rows.");
        }

        if (SummaryPlanner.Unsuited(job) is { } reason)
        {
            throw new OptionException(null, $"A summary cannot be made, because {reason}.");
        }

        Layout = new CellLayout(job.Layout);
        Binning = new Binning(Binning.WidthFor(window, job.NarrowestWidth), window, topHats);
        Groups = Binning.GroupsFor(window, job.NarrowestWidth);
    }

    public CellLayout Layout { get; }

    public Binning Binning { get; }

    public int Groups { get; }

    public bool Matches(CellScheme other) =>
        Binning.Matches(other.Binning) && Groups == other.Groups && Layout.Points.Index == other.Layout.Points.Index;

    public CellSummary Empty(Frames pivot) => new(Layout, Binning, Groups, pivot);

    /// <summary>There will be no second pass later, so any cell that needs its own line gets it now.</summary>
    /// <exception cref="CatalogException">The cells would not fit in memory.</exception>
    public CellSummary Summarize(Job job, RowSource rows, Frames pivot)
    {
        IBackend backend = BackendChoice.Open(job.Options, job.Workers);
        CellSummary summary;
        try
        {
            summary = new Survey(Empty(pivot), rows, backend, job.Memory.Spare).Finish();
        }
        catch (SummaryRefusal refusal)
        {
            throw new CatalogException($"A summary cannot be made, because {refusal.Message}.");
        }

        var lines = new CellLines(Layout, summary.Totals(summary.Cells), backend);
        if (summary.Cells.Where((_, cell) => lines.Cancels(cell)).ToArray() is [_, ..] cancelling)
        {
            summary.Recentre(cancelling, rows, backend);
        }

        return summary;
    }
}
