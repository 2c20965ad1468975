using KllrGpu.Backends;
using KllrGpu.Cells;
using KllrGpu.Rows;
using KllrGpu.Summaries;
using KllrGpu.Sums;

namespace KllrGpu.Fitting;

/// <summary>Makes the summaries of one fit within its part of the memory.</summary>
/// <param name="fitter">The services and the memory.</param>
/// <param name="rows">The rows.</param>
/// <param name="pivot">The first line.</param>
/// <param name="backend">The backend.</param>
/// <param name="together">The fits that share the memory, this one among them.</param>
internal sealed class SummaryMaker(Fitter fitter, RowSource rows, Frames pivot, IBackend backend, int together)
{
    /// <summary>How many of some fits with such cells can make their summaries in one reading.</summary>
    public static int Together(Fitter fitter, int fits, CellScheme scheme, RowSource rows) =>
        CellChoice.Memory(scheme, rows).Within(fitter.Memory.ForSummaries, fits, 1).Together;

    /// <exception cref="SummaryRefusal">The cells do not fit in memory.</exception>
    public Task<CellSummary> Make(CellScheme scheme) => Read(scheme, (mostCells, sharers, threads) =>
        new SummaryPass(scheme, pivot, backend, mostCells) { MemoryFraction = 1.0 / sharers, MostThreads = threads });

    /// <summary>Moves the frames of some cells to their own lines, and takes their sums again about those.</summary>
    /// <inheritdoc cref="Make"/>
    public async Task Recentre(CellSummary summary, IReadOnlyList<Cell> cells)
    {
        Frames lines = new CellLines(summary.Layout, summary.Totals(cells), backend).Frames();
        rows.Whole.Agreed(lines.Values).CopyTo(lines.Values, 0);
        CellSummary again = await Read(summary.Scheme, (mostCells, sharers, threads) =>
            new RecentringPass(summary.Scheme, cells, lines, backend, mostCells)
            {
                MemoryFraction = 1.0 / sharers,
                MostThreads = threads,
            });
        foreach ((int place, Cell cell) in cells.Index())
        {
            (cell.Frame, cell.Sums) = (lines[place].ToArray(), again.Cells[place].Sums);
            Array.Clear(cell.Cancelled);
        }
    }

    /// <summary>
    /// A summary that outgrows its part of the memory is made by itself, and then on ever fewer threads. So it is too
    /// large only if one thread with all the memory finds it so.
    /// </summary>
    private async Task<CellSummary> Read(CellScheme scheme, Func<long, int, int, SummaryPass> start)
    {
        long memory = fitter.Memory.ForSummaries;
        int sharers = together, threads = ThreadsFor(sharers);
        while (true)
        {
            fitter.Memory.Tidy();
            SummaryPass pass = start(SummaryPass.MostCells(scheme, threads, memory / sharers), sharers, threads);
            if (await rows.Read(pass) is { } summary)
            {
                return summary;
            }

            if (rows.Whole.Agreed([pass.WasRefusedWithLess ? 1 : 0])[0] > 0)
            {
                continue;
            }

            (sharers, threads) = sharers > 1 ? (1, ThreadsFor(1))
                : threads > 1 ? (1, (threads + 3) / 4)
                : throw new SummaryRefusal(SummaryPass.TooLarge);
        }

        int ThreadsFor(int fits) =>
            CellChoice.Memory(scheme, rows).Within(memory, fits, fitter.Services.Workers.Planned).Threads;
    }
}
