using System.Text;

namespace KllrGpu.Catalogs.Runs;

/// <summary>
/// A file that appears whole or not at all, or a pipe or a device, which is written into as it stands. It is checked
/// before the work, so that none is wasted.
/// </summary>
internal sealed class OutputFile
{
    private readonly string _name;
    private readonly string _path;
    private readonly bool _isStream;

    /// <summary>With no <paramref name="extensions"/>, any will do. A stream without one takes the first.</summary>
    public OutputFile(string name, string[] extensions, IEnumerable<string> inputs, string flag = "--out")
    {
        FileKind kind = FileKinds.Of(name);
        (_name, _isStream, Extension) = (name, kind == FileKind.Stream, Path.GetExtension(name).ToLowerInvariant());
        Extension = _isStream && Extension.Length == 0 ? extensions.FirstOrDefault("") : Extension;
        if (extensions.Length > 0 && !extensions.Contains(Extension))
        {
            throw new OptionException(flag, $"'{name}' must end in {string.Join(" or ", extensions)}.");
        }

        _path = Resolve(name);
        StringComparer comparer = OperatingSystem.IsLinux() ? StringComparer.Ordinal : StringComparer.OrdinalIgnoreCase;
        if (inputs.Select(input => Resolve(input == "-" ? "/dev/stdin" : input)).Contains(_path, comparer))
        {
            throw new OptionException(flag, $"'{name}' is an input, and would be replaced. Choose another name.");
        }

        if (kind == FileKind.Other)
        {
            throw new OptionException(flag, $"'{name}' is a disk or a socket. Name a file or a pipe.");
        }

        if (Directory.Exists(_path) || !Directory.Exists(Path.GetDirectoryName(_path)))
        {
            throw new OptionException(flag, $"'{name}' is a folder, or its folder does not exist.");
        }

        // Opening a pipe to try it would end its reader.
        if (!_isStream)
        {
            WithDraft(_ => { }, keep: false);
        }
    }

    public string Extension { get; }

    /// <summary>Its name while it is written. A fixed one replaces the draft that a killed run left.</summary>
    public string Draft { get; init; } = $".kllr-{Guid.NewGuid():N}.part";

    public void Write(Action<Stream> write)
    {
        if (!_isStream)
        {
            WithDraft(write, keep: true);
            return;
        }

        try
        {
            using var stream = new FileStream(_name, FileMode.Open, FileAccess.Write, FileShare.ReadWrite, 1 << 16);
            write(stream);
        }
        catch (Exception error) when (WriteFault.Of(error) is { } fault)
        {
            throw new IOException($"Cannot write '{_name}': {fault}", error);
        }
    }

    public void WriteText(Action<TextWriter> write) => Write(stream =>
    {
        StreamWriter writer = Writer(stream);
        write(writer);
        writer.Flush();
    });

    public static StreamWriter Writer(Stream stream) =>
        new(stream, new UTF8Encoding(false), 1 << 16) { NewLine = "\n" };

    /// <summary>The path with every link followed, those of its folders too.</summary>
    public static string Resolve(string path)
    {
        path = Path.GetFullPath(path);
        if (Path.GetDirectoryName(path) is not { } folder)
        {
            return path;
        }

        var file = new FileInfo(Path.Join(Resolve(folder), Path.GetFileName(path)));
        return file.LinkTarget is null ? file.FullName : Resolve(file.ResolveLinkTarget(true)!.FullName);
    }

    private void WithDraft(Action<Stream> write, bool keep)
    {
        string draft = Path.Join(Path.GetDirectoryName(_path), Draft);
        try
        {
            RequireWritable();
            using (FileStream stream = Drafts.Create(draft))
            {
                write(stream);
                stream.Flush(flushToDisk: keep);
            }

            if (keep)
            {
                KeepPermissions(draft);
                File.Move(draft, _path, overwrite: true);
            }
        }
        catch (Exception error) when (WriteFault.Of(error) is { } fault)
        {
            throw new IOException($"Cannot write '{_name}': {fault.Replace(draft, _name)}", error);
        }
        finally
        {
            Drafts.Discard(draft);
        }
    }

    /// <summary>Renaming a draft asks only the folder's leave, and would replace a file that is protected.</summary>
    private void RequireWritable()
    {
        const UnixFileMode AnyWrite = UnixFileMode.UserWrite | UnixFileMode.GroupWrite | UnixFileMode.OtherWrite;
        if (!File.Exists(_path))
        {
            return;
        }

        // The system would let root write it regardless.
        if (!OperatingSystem.IsWindows() && (File.GetUnixFileMode(_path) & AnyWrite) == 0)
        {
            throw new IOException("It is read-only.");
        }

        File.OpenHandle(_path, FileMode.Open, FileAccess.Write, FileShare.ReadWrite | FileShare.Delete).Dispose();
    }

    private void KeepPermissions(string draft)
    {
        if (!OperatingSystem.IsWindows() && File.Exists(_path))
        {
            File.SetUnixFileMode(draft, File.GetUnixFileMode(_path));
        }
    }
}
