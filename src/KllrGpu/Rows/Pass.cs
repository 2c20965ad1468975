using KllrGpu.Execution;

namespace KllrGpu.Rows;

/// <summary>
/// Something that is worked out from every row, such as a summary or a histogram. A pass says only how to start, add
/// rows, merge, write and read. Hand it to <see cref="RowSource.Read"/>, and threads, ranks and checkpoints serve it.
/// </summary>
/// <typeparam name="TState">What one thread adds rows to. It is disposed if it can be.</typeparam>
/// <typeparam name="TResult">What the pass gives.</typeparam>
internal abstract class Pass<TState, TResult> : IShareable<TResult>
    where TState : class
{
    /// <summary>Tells the pass from one of its kind that has other settings, for checkpoints and other ranks.</summary>
    public double Fingerprint { get; init; }

    /// <summary>The fraction of the memory that it may take. A reading serves passes until these would pass 1.</summary>
    public double MemoryFraction { get; init; }

    /// <summary>The most threads that may each have a state, or a batch.</summary>
    public virtual int MostThreads { get; init; } = int.MaxValue;

    /// <summary>
    /// By default, each thread adds blocks of rows to a state of its own. A pass that has threads or a device of its
    /// own sets this. It then has one state, for which the threads <see cref="Prepare"/> batches of about this size.
    /// </summary>
    public int? BatchRows { get; init; }

    /// <summary>
    /// A smaller size of batch that suits the hardware. Ranks may differ in that, so readings are not planned by it.
    /// </summary>
    public virtual int MostBatchRows => int.MaxValue;

    /// <summary>Whether the pass has failed in a way that more rows cannot mend.</summary>
    public bool HasGivenUp { get; protected set; }

    public abstract TState Start();

    /// <summary>The rows are valid until this returns. Other passes see them too, so they must not change.</summary>
    public abstract void Add(TState state, RowBatch rows);

    /// <summary>
    /// Does the part of adding a batch that several threads may do at once, and returns the rest. When all batches of a
    /// round are prepared, the rests are called in the order of their threads. The rows are valid until then.
    /// </summary>
    public virtual Action Prepare(TState state, RowBatch rows, int thread) => () => Add(state, rows);

    /// <summary>The result of the states of one or more threads.</summary>
    public abstract TResult Finish(IReadOnlyList<TState> states);

    public abstract TResult Merge(TResult first, TResult second);

    public abstract double[][] Write(TResult result);

    public abstract TResult Read(double[][] arrays);

    /// <summary>The result for one batch that is at hand.</summary>
    public TResult Over(RowBatch rows) => ReadAgainException.Retry(() =>
    {
        TState state = Start();
        using var owned = state as IDisposable;
        Add(state, rows);
        return Finish([state]);
    });
}

/// <summary>A pass whose result is one array. Unless it says otherwise, those of two sets of rows are added.</summary>
internal abstract class ArrayPass<TState> : Pass<TState, double[]>
    where TState : class
{
    public override double[] Finish(IReadOnlyList<TState> states) => states.Select(ResultOf).Aggregate(Merge);

    public override double[] Merge(double[] first, double[] second)
    {
        Arrays.AddInto(first, second);
        return first;
    }

    public override double[][] Write(double[] result) => [result];

    public override double[] Read(double[][] arrays) => arrays[0];

    protected abstract double[] ResultOf(TState state);
}

/// <summary>The simplest pass: each thread adds rows straight to an array of sums.</summary>
internal sealed class SumPass(int length, Action<double[], RowBatch> add) : ArrayPass<double[]>
{
    public override double[] Start() => new double[length];

    public override void Add(double[] state, RowBatch rows) => add(state, rows);

    protected override double[] ResultOf(double[] state) => state;
}

/// <summary>A pass lost its sums, as when a device runs out of memory, and is ready to start anew.</summary>
internal sealed class ReadAgainException : Exception
{
    public static T Retry<T>(Func<T> read)
    {
        while (true)
        {
            try
            {
                return read();
            }
            catch (ReadAgainException)
            {
            }
        }
    }
}
