using System.IO.MemoryMappedFiles;
using Microsoft.Win32.SafeHandles;

namespace KllrGpu.Catalogs.Binary;

/// <summary>A file that any thread may read at any offset, and that names itself in errors.</summary>
internal sealed class BinaryFile : IDisposable
{
    private readonly SafeFileHandle _handle;
    private readonly Lazy<MemoryMappedFile> _map;

    private BinaryFile(SafeFileHandle handle, string path, string name)
    {
        _handle = handle;
        _map = new(() => MemoryMappedFile.CreateFromFile(
            handle, null, 0, MemoryMappedFileAccess.Read, HandleInheritability.None, leaveOpen: true));
        Path = path;
        Name = name;
        Length = RandomAccess.GetLength(handle);
    }

    public string Path { get; }

    /// <summary>The name that messages use.</summary>
    public string Name { get; }

    public long Length { get; }

    /// <summary>Opens a file, or gives null for an empty one or a pipe, whose bytes are left unread.</summary>
    public static BinaryFile? TryOpen(string path, string name)
    {
        SafeFileHandle? handle = null;
        try
        {
            // A named pipe has no length, and merely opening and closing it would end its writer.
            if (new FileInfo(path).Length == 0)
            {
                return null;
            }

            handle = File.OpenHandle(path, share: FileShare.ReadWrite | FileShare.Delete);
            return new BinaryFile(handle, path, name);
        }
        catch (NotSupportedException)
        {
            handle?.Dispose();
            return null;
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            handle?.Dispose();
            throw new CatalogException($"{name}: the file cannot be opened. {error.Message}", error);
        }
    }

    /// <summary>The error for a fault at one place in this file.</summary>
    public CatalogException Fault(string place, string cause, Exception? inner = null) =>
        new($"{Name}, {place}: {cause.TrimEnd('.')}.", inner);

    /// <summary>Runs a parser, and reports its faults as lying at a place in this file.</summary>
    public T Guard<T>(string place, Func<T> parse)
    {
        try
        {
            return parse();
        }
        catch (Exception error) when (Damage.IsFault(error))
        {
            throw Fault(place, Damage.Cause(error), error);
        }
    }

    /// <summary>Refuses a range that a header claims, unless the file holds it.</summary>
    public void Require(Int128 offset, Int128 bytes, string place)
    {
        if (offset < 0 || bytes < 0 || offset + bytes > Length)
        {
            throw Fault(
                place,
                $"the file is truncated or corrupt: it has {Length} bytes, but {bytes} should start at byte {offset}");
        }
    }

    public byte[] ReadBytes(long offset, int count, string place)
    {
        Require(offset, count, place);
        byte[] bytes = new byte[count];
        ReadExactly(offset, bytes);
        return bytes;
    }

    /// <summary>Reads a range that the caller has found to lie within the file.</summary>
    public PooledBytes ReadPooled(long offset, int count)
    {
        var bytes = new PooledBytes(count);
        ReadExactly(offset, bytes.Span);
        return bytes;
    }

    public void ReadExactly(long offset, Span<byte> bytes)
    {
        int read = ReadAtMost(offset, bytes);
        if (read < bytes.Length)
        {
            throw Fault($"byte {offset + read}", "the file was truncated while it was being read");
        }
    }

    /// <summary>Fills the buffer unless the file ends first, and returns the number of bytes read.</summary>
    public int ReadAtMost(long offset, Span<byte> bytes)
    {
        try
        {
            int total = 0;
            while (total < bytes.Length && RandomAccess.Read(_handle, bytes[total..], offset + total) is > 0 and var n)
            {
                total += n;
            }

            return total;
        }
        catch (IOException error)
        {
            throw Fault($"byte {offset}", error.Message, error);
        }
    }

    public bool HasAt(long offset, ReadOnlySpan<byte> signature)
    {
        Span<byte> found = stackalloc byte[signature.Length];
        return found[..ReadAtMost(offset, found)].SequenceEqual(signature);
    }

    public MemoryMappedViewAccessor Map(long offset, int bytes)
    {
        try
        {
            // Touching a mapped page beyond the end of a file kills the process.
            return RandomAccess.GetLength(_handle) < Length
                ? throw Fault($"byte {offset}", "the file was truncated while it was being read")
                : _map.Value.CreateViewAccessor(offset, bytes, MemoryMappedFileAccess.Read);
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            throw Fault($"byte {offset}", $"the file cannot be mapped into memory. {error.Message}", error);
        }
    }

    public void Dispose()
    {
        if (_map.IsValueCreated)
        {
            _map.Value.Dispose();
        }

        _handle.Dispose();
    }
}
