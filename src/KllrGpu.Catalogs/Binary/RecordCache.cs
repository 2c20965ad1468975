namespace KllrGpu.Catalogs.Binary;

/// <summary>The runs that one chunk has in memory, so that columns which share records load them once.</summary>
internal sealed class RecordCache : IDisposable
{
    private const long MaxBytesPerStore = 32 << 20;

    private readonly List<Entry> _entries = [];
    private readonly Predicate<Entry> _isStale;
    private int _block;

    public RecordCache() => _isStale = entry => entry.LastBlock != _block;

    /// <summary>A run that includes <paramref name="row"/>, loaded if need be.</summary>
    public RecordRun Find(RecordStore store, long row, long end)
    {
        long held = 0;
        foreach (Entry entry in _entries)
        {
            if (entry.Store == store && row >= entry.Run.FirstRow && row < entry.Run.EndRow)
            {
                entry.LastBlock = _block;
                return entry.Run;
            }

            held += entry.Store == store ? entry.Run.Bytes.Length : 0;
        }

        // A block of very wide rows is loaded again for each column, rather than held whole.
        if (held > MaxBytesPerStore)
        {
            Release(entry => entry.Store == store);
        }

        RecordRun run = store.Load(row, end);
        _entries.Add(new Entry(store, run) { LastBlock = _block });
        return run;
    }

    /// <summary>Releases the runs that this block of rows did not use. Rows ascend, so no later block will.</summary>
    public void EndBlock()
    {
        Release(_isStale);
        _block++;
    }

    public void Dispose() => Release(_ => true);

    private void Release(Predicate<Entry> isUnwanted)
    {
        for (int index = _entries.Count - 1; index >= 0; index--)
        {
            if (isUnwanted(_entries[index]))
            {
                _entries[index].Run.Dispose();
                _entries.RemoveAt(index);
            }
        }
    }

    private sealed class Entry(RecordStore store, RecordRun run)
    {
        public RecordStore Store => store;

        public RecordRun Run => run;

        public int LastBlock { get; set; }
    }
}
