using System.Collections.Concurrent;
using KllrGpu.Backends;
using KllrGpu.Cells;
using KllrGpu.Execution;
using KllrGpu.Rows;
using KllrGpu.Sums;

namespace KllrGpu.Methods;

/// <summary>The pass in which a backend sums the terms of rows, as [target, sum, realization].</summary>
internal sealed class RowSumsPass : ArrayPass<RowSumsPass.State>
{
    private readonly IBackend _backend;
    private readonly Func<IRowSums> _start;
    private readonly Func<CellSorter>? _newSorter;
    private readonly int _targets;

    /// <summary>
    /// Each thread makes a sorter, which says which rows go to each frame and target. Without
    /// <paramref name="newSorter"/>, every row goes to every frame.
    /// </summary>
    public RowSumsPass(
        IBackend backend, TermProgram terms, Frames frames, int targets, Realizations realizations,
        Func<CellSorter>? newSorter = null)
    {
        (_backend, _newSorter, _targets) = (backend, newSorter, targets);
        _start = () => backend.StartRowSums(terms, frames, targets, realizations);
        Fingerprint = Arrays.Fingerprint(frames.Values, targets, realizations.First, realizations.Count);
    }

    /// <summary>A device that ran out of memory takes fewer when the pass starts anew.</summary>
    public override int MostThreads => _backend.MostBatches;

    public override int MostBatchRows => _backend.MostBatchRows;

    public override State Start() => new(_start());

    public override void Add(State state, RowBatch rows) => Prepare(state, rows, 0)();

    public override Action Prepare(State state, RowBatch rows, int thread)
    {
        RowOrder order = _newSorter is null
            ? new RowOrder { Segments = Segment.Everywhere(rows.Count, _targets) }
            : state.Sorters.GetOrAdd(thread, _ => _newSorter()).Sort(rows);
        return state.Sums.Prepare(rows, order, thread);
    }

    protected override double[] ResultOf(State state) => state.Sums.Finish();

    /// <summary>The backend's sums, and each thread's sorter.</summary>
    internal sealed record State(IRowSums Sums) : IDisposable
    {
        public ConcurrentDictionary<int, CellSorter> Sorters { get; } = new();

        public void Dispose() => (Sums as IDisposable)?.Dispose();
    }
}
