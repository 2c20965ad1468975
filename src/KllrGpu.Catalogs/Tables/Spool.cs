namespace KllrGpu.Catalogs.Tables;

/// <summary>A temporary copy of a pipe, since a fit may read its rows more than once.</summary>
internal sealed class Spool : IDisposable
{
    private readonly FileStream _file;

    private Spool()
    {
        Path = System.IO.Path.GetTempFileName();

        // On Linux an open file can be reached without a name, so nothing is left even if the process is killed.
        bool unlink = OperatingSystem.IsLinux() && Directory.Exists("/proc/self/fd");
        FileOptions options = unlink ? FileOptions.None : FileOptions.DeleteOnClose;
        _file = new FileStream(Path, FileMode.Open, FileAccess.Write, FileShare.Read | FileShare.Delete, 0, options);
        if (unlink)
        {
            File.Delete(Path);
            Path = $"/proc/self/fd/{_file.SafeFileHandle.DangerousGetHandle()}";
        }
        else
        {
            AppDomain.CurrentDomain.ProcessExit += (_, _) => Dispose();
        }
    }

    /// <summary>Where the copy can be opened, for as long as this object lives.</summary>
    public string Path { get; }

    public long Length => _file.Length;

    public static Spool Of(Stream pipe, CancellationToken cancellation)
    {
        var spool = new Spool();
        try
        {
            // A read from a silent pipe cannot be interrupted, but waiting for it can.
            Task.Run(() => pipe.CopyTo(spool._file, 1 << 20), cancellation)
                .WaitAsync(cancellation).GetAwaiter().GetResult();
            return spool;
        }
        catch
        {
            spool.Dispose();
            throw;
        }
    }

    public void Dispose() => _file.Dispose();
}
