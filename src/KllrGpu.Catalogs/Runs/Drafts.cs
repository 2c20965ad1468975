namespace KllrGpu.Catalogs.Runs;

/// <summary>The unfinished files of this process, so that it leaves none even if it has to end in mid-write.</summary>
internal static class Drafts
{
    private static readonly HashSet<string> Open = [];
    private static bool _ending;

    public static FileStream Create(string path)
    {
        lock (Open)
        {
            if (_ending)
            {
                throw new OperationCanceledException();
            }

            File.Delete(path);
            Open.Add(path);
            return new FileStream(path, FileMode.CreateNew, FileAccess.Write, FileShare.Delete, 1 << 16);
        }
    }

    /// <summary>Deletes a draft, unless it has been given its final name.</summary>
    public static void Discard(string path)
    {
        lock (Open)
        {
            if (Open.Remove(path) && File.Exists(path))
            {
                File.Delete(path);
            }
        }
    }

    /// <summary>Deletes them all, and allows no more.</summary>
    public static void Abandon()
    {
        lock (Open)
        {
            _ending = true;
            Array.ForEach([.. Open], Discard);
        }
    }
}
