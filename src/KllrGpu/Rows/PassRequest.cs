using KllrGpu.Data;
using KllrGpu.Execution;

namespace KllrGpu.Rows;

/// <summary>A pass over some rows that waits for a <see cref="Reading"/>, which need not know its types.</summary>
internal interface IPassRequest : IShareable<object?>
{
    RowSource Rows { get; }

    double Fingerprint { get; }

    double MemoryFraction { get; }

    int MostThreads { get; }

    bool TakesBatches { get; }

    bool HasGivenUp { get; }

    void Add(RowBatch block, int thread);

    /// <summary>Whether a thread's batch must be added before that thread gives more rows.</summary>
    bool IsFull(int thread);

    /// <summary>The steps that add the full batches. They must be taken before more rows are given.</summary>
    Action[] EndRound();

    /// <summary>The result of the rows that were added since the last <see cref="Clear"/>.</summary>
    object? Finish();

    void Clear();

    /// <summary>Hands the result for all rows to whoever awaits it.</summary>
    void Complete(object? result);
}

/// <summary>Holds the states of a waiting pass, one for each thread, and the task for its result.</summary>
internal sealed class PassRequest<TState, TResult>(RowSource rows, Pass<TState, TResult> pass, int threads)
    : TaskCompletionSource<TResult>, IPassRequest
    where TState : class
{
    private readonly TState?[] _states = new TState?[threads];
    private readonly RowBatch?[] _batches = new RowBatch?[threads];
    private readonly Action?[] _steps = new Action?[threads];
    private readonly Lock _starting = new();

    public RowSource Rows => rows;

    public double Fingerprint => pass.Fingerprint;

    /// <summary>This counts one thread's batch, which holds columns and keys, and may be sorted into a copy.</summary>
    public double MemoryFraction => pass.MemoryFraction + 2.2 * sizeof(double) * (rows.Head.Columns + 1)
        * (TakesBatches ? BatchRows : 0) / Math.Max(1, rows.Whole.MemoryForBatches);

    public int MostThreads => pass.MostThreads;

    public bool TakesBatches => pass.BatchRows is not null;

    public bool HasGivenUp => pass.HasGivenUp;

    private int BatchRows => (int)Math.Clamp(rows.KnownTally?.Used ?? long.MaxValue, 1, pass.BatchRows!.Value);

    private int FullRows => Math.Min(pass.BatchRows!.Value, pass.MostBatchRows);

    public void Add(RowBatch block, int thread)
    {
        if (TakesBatches)
        {
            // The block that fills a batch goes in whole.
            RowBatch batch = _batches[thread] ??=
                new RowBatch(block.Columns, Math.Min(BatchRows, FullRows) + ColumnBlock.Capacity);
            batch.Append(block, 0, block.Count);
            if (batch.Count >= FullRows)
            {
                Prepare(thread);
            }
        }
        else
        {
            pass.Add(_states[thread] ??= pass.Start(), block);
        }
    }

    public bool IsFull(int thread) => _steps[thread] is not null;

    // Batches that are nearly full go too, or each would be prepared in a later round while the other threads waited.
    public Action[] EndRound() => _steps.Any(step => step is not null) ? TakeSteps(FullRows / 2) : [];

    public object? Finish()
    {
        Array.ForEach(TakeSteps(0), step => step());
        _states[0] ??= pass.Start();
        return pass.Finish([.. _states.OfType<TState>()]);
    }

    public void Clear()
    {
        Array.ForEach(_states, state => (state as IDisposable)?.Dispose());
        Array.Clear(_states);
        Array.Clear(_batches);
        Array.Clear(_steps);
    }

    public void Complete(object? result) => SetResult((TResult)result!);

    public object? Merge(object? first, object? second) => pass.Merge((TResult)first!, (TResult)second!);

    public double[][] Write(object? result) => pass.Write((TResult)result!);

    public object? Read(double[][] arrays) => pass.Read(arrays);

    private void Prepare(int thread)
    {
        lock (_starting)
        {
            _states[0] ??= pass.Start();
        }

        RowBatch batch = _batches[thread]!;
        _steps[thread] = pass.Prepare(_states[0]!, batch, thread) + (() => batch.Count = 0);
    }

    /// <summary>Prepares every other batch that has more than some rows, and gives the steps of all.</summary>
    private Action[] TakeSteps(int fewRows)
    {
        int[] others = [.. Enumerable.Range(0, threads).Where(own => !IsFull(own) && _batches[own]?.Count > fewRows)];
        rows.Whole.Services.Workers.Run(others.Length, (other, _) => Prepare(others[other]));
        Action[] steps = [.. _steps.OfType<Action>()];
        Array.Clear(_steps);
        return steps;
    }
}
