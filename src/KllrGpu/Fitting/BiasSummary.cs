using KllrGpu.Backends;
using KllrGpu.Backends.Cpu;
using KllrGpu.Cells;
using KllrGpu.Methods;
using KllrGpu.Rows;
using KllrGpu.Summaries;
using KllrGpu.Sums;

namespace KllrGpu.Fitting;

/// <summary>
/// The cells from which the <see cref="BiasCheck"/> of a large direct fit gets its cubic. They have no groups, and take
/// rows in batches as the bootstrap does, so that the two share a reading.
/// </summary>
internal sealed class BiasSummary : SummaryPass
{
    private BiasSummary(CellScheme scheme, Frames pivot, IBackend backend, long mostCells)
        : base(scheme, pivot, backend, mostCells) => BatchRows = RowSource.HeadRows;

    /// <summary>
    /// Waits for the next reading, if a fit needs such cells. Gives null if not, or if they would be too large.
    /// </summary>
    public static async Task<IMethod?> Start(Fitter fitter, SolvedFit solved, int together)
    {
        FitPlan plan = solved.Plan;
        if (solved.Method is not DirectMethod { Rows: { IsSmall: false } rows }
            || !BiasCheck.Applies(plan, solved.Points) || CellChoice.Unsuited(plan) is not null)
        {
            return null;
        }

        CellScheme scheme = CellChoice.Standard(plan, plan.Grid) with { Groups = 1 };
        var pass = new BiasSummary(
            scheme, Pivot.Of(rows.Head.Count > 0 ? rows.Head : rows.Whole.Head, plan.Layout.Model),
            CpuBackend.Create(fitter.Services.Workers, plan.Options.VectorBits),
            MostCells(scheme, 1, fitter.Memory.Spare / 8 / together));
        return await rows.Read(pass) is { } summary ? new SummaryMethod(summary, null, null) : null;
    }

    public override void Add(ICellCollector state, RowBatch rows) =>
        rows.InBlocks((block, _) => base.Add(state, block));
}
