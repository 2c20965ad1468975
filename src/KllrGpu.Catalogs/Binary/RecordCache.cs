namespace KllrGpu.Catalogs.Binary;

/// <summary>The runs that one chunk has in memory, so that columns which share records load them once.</summary>
internal sealed class RecordCache : IDisposable
{
    private readonly List<Entry> _entries = [];
    private int _block;

    /// <summary>A run that includes <paramref name="row"/>, loaded if need be.</summary>
    public RecordRun Find(RecordStore store, long row, long end)
    {
        foreach (Entry entry in _entries)
        {
            if (entry.Store == store && row >= entry.Run.FirstRow && row < entry.Run.EndRow)
            {
                entry.LastBlock = _block;
                return entry.Run;
            }
        }

        RecordRun run = store.Load(row, end);
        _entries.Add(new Entry(store, run) { LastBlock = _block });
        return run;
    }

    /// <summary>Releases the runs that this block of rows did not use. Rows ascend, so no later block will.</summary>
    public void EndBlock()
    {
        for (int index = _entries.Count - 1; index >= 0; index--)
        {
            if (_entries[index].LastBlock != _block)
            {
                _entries[index].Run.Dispose();
                _entries.RemoveAt(index);
            }
        }

        _block++;
    }

    public void Dispose()
    {
        _entries.ForEach(entry => entry.Run.Dispose());
        _entries.Clear();
    }

    private sealed class Entry(RecordStore store, RecordRun run)
    {
        public RecordStore Store => store;

        public RecordRun Run => run;

        public int LastBlock { get; set; }
    }
}
