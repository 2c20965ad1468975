namespace KllrGpu.Catalogs.Tables;

/// <summary>Keeps a file open until its pass has moved on and the last of its chunks is done.</summary>
internal sealed class SharedFile(SourceFile source, CancellationToken cancellation) : IDisposable
{
    private int _users = 1;

    public ITableFile File { get; } = source.Open(cancellation);

    /// <summary>Adds a user, who must dispose the result exactly once.</summary>
    public SharedFile Share()
    {
        Interlocked.Increment(ref _users);
        return this;
    }

    public void Dispose()
    {
        if (Interlocked.Decrement(ref _users) == 0)
        {
            File.Dispose();

            // The copy of a pipe lives only as long as its source.
            GC.KeepAlive(source);
        }
    }
}
