using KllrGpu.Backends;
using KllrGpu.Cells;
using KllrGpu.Rows;
using KllrGpu.Sums;

namespace KllrGpu.Fitting;

/// <summary>A GPU that was chosen for the user. If it fails, the CPU repeats that step and does the rest.</summary>
internal sealed class FallbackBackend(IBackend gpu, IBackend cpu, List<string> warnings) : IBackend
{
    private IBackend _current = gpu;

    public Backend Kind => _current.Kind;

    public string Device => _current.Device;

    public int MostBatches => _current.MostBatches;

    public int MostBatchRows => _current.MostBatchRows;

    public ICellCollector StartSummary(CellScheme scheme, Frames pivot) => cpu.StartSummary(scheme, pivot);

    public IRowSums StartRowSums(TermProgram terms, Frames frames, int targets, Realizations realizations) =>
        new GuardedSums(this, _current.StartRowSums(terms, frames, targets, realizations));

    public void CombineGroups(
        TransferProgram transfer, GroupSums groups, Frames points, Realizations realizations, double[] sums) =>
        TryAdding(sums, (backend, copy) => backend.CombineGroups(transfer, groups, points, realizations, copy));

    public void Combine(
        TransferProgram transfer, CellSums cells, Frames points, Realizations realizations, double[] sums) =>
        TryAdding(sums, (backend, copy) => backend.Combine(transfer, cells, points, realizations, copy));

    public double[] Solve(SumLayout layout, Frames points, Realizations realizations, double[] sums) =>
        Try(backend => backend.Solve(layout, points, realizations, sums));

    public double[]? SumAndSolve(SummaryParts summary, SumLayout layout, Frames points, Realizations realizations) =>
        Try(backend => backend.SumAndSolve(summary, layout, points, realizations));

    private void TryAdding(double[] sums, Action<IBackend, double[]> add) => Try(backend =>
    {
        double[] copy = [.. sums];
        add(backend, copy);
        return copy;
    }).CopyTo(sums, 0);

    private T Try<T>(Func<IBackend, T> step) => ReadAgainException.Retry(() => Guard(() => step(_current)));

    private T Guard<T>(Func<T> step)
    {
        try
        {
            return step();
        }
        catch (DeviceException error)
        {
            warnings.Add($"{error.Message} The CPU took over.");
            _current = cpu;
            throw new ReadAgainException();
        }
    }

    private sealed class GuardedSums(FallbackBackend backend, IRowSums sums) : IRowSums, IDisposable
    {
        public Action Prepare(RowBatch rows, RowOrder order, int thread)
        {
            Action add = sums.Prepare(rows, order, thread);
            return () => backend.Guard(() =>
            {
                add();
                return true;
            });
        }

        public double[] Finish() => backend.Guard(sums.Finish);

        public void Dispose() => (sums as IDisposable)?.Dispose();
    }
}
