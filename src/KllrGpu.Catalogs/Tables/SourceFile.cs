using KllrGpu.Catalogs.Binary;
using KllrGpu.Catalogs.Text;

namespace KllrGpu.Catalogs.Tables;

/// <summary>One file of a catalog, which can be opened any number of times even if it is a pipe.</summary>
internal sealed class SourceFile(string path)
{
    public const string StandardInput = "-";

    private readonly Lock _lock = new();
    private Spool? _spool;
    private bool _drained;
    private long? _length;

    /// <summary>The name that messages use.</summary>
    public string Name => path == StandardInput ? "standard input" : path;

    /// <summary>The size in bytes when the file was first looked at.</summary>
    public long Length(CancellationToken cancellation)
    {
        lock (_lock)
        {
            try
            {
                return _length ??= Measure(cancellation);
            }
            catch (Exception error) when (error is IOException or UnauthorizedAccessException)
            {
                throw new CatalogException($"{Name}: the file cannot be read. {error.Message}", error);
            }
        }
    }

    public ITableFile Open(CancellationToken cancellation)
    {
        Length(cancellation);
        string location = _spool?.Path ?? path;
        return BinaryFormats.TryOpen(location, Name) ?? TextFormats.Open(location, Name, cancellation);
    }

    private long Measure(CancellationToken cancellation)
    {
        if (_drained)
        {
            throw new IOException("An earlier attempt consumed a part of this pipe.");
        }

        using Stream stream = path == StandardInput
            ? Console.OpenStandardInput()
            : new FileStream(path, FileMode.Open, FileAccess.Read, FileShare.ReadWrite | FileShare.Delete, 0);
        if (stream.CanSeek)
        {
            return stream.Length;
        }

        _drained = true;
        _spool = Spool.Of(stream, cancellation);
        return _spool.Length;
    }
}
