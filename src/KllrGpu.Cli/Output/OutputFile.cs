namespace KllrGpu.Cli.Output;

/// <summary>A file that appears whole or not at all. It is checked before the work, so that none is wasted.</summary>
internal sealed class OutputFile
{
    private readonly string _name;
    private readonly string _path;

    /// <summary>With no <paramref name="extensions"/>, any will do.</summary>
    public OutputFile(string name, string[] extensions, IEnumerable<string> inputs, string flag = "--out")
    {
        (_name, Extension) = (name, Path.GetExtension(name).ToLowerInvariant());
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

        if (Directory.Exists(_path) || !Directory.Exists(Path.GetDirectoryName(_path)))
        {
            throw new OptionException(flag, $"'{name}' is a folder, or its folder does not exist.");
        }

        WithDraft(_ => { }, keep: false);
    }

    public string Extension { get; }

    /// <summary>Its name while it is written. A fixed one replaces the draft that a killed run left.</summary>
    public string Draft { get; init; } = $".kllr-{Guid.NewGuid():N}.part";

    public void Write(Action<Stream> write) => WithDraft(write, keep: true);

    public void WriteText(Action<TextWriter> write) => Write(stream =>
    {
        StreamWriter writer = Terminal.Writer(stream);
        write(writer);
        writer.Flush();
    });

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
            File.Delete(draft);
            using (var stream = new FileStream(draft, FileMode.CreateNew, FileAccess.Write, FileShare.None, 1 << 16))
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
        catch (Exception error) when (
            error is IOException or UnauthorizedAccessException or ArgumentOutOfRangeException { ParamName: "value" })
        {
            // The last is how .NET reports a file that passes the process's limit on size.
            throw new IOException($"Cannot write '{_name}': {error.Message.Replace(draft, _name)}", error);
        }
        finally
        {
            if (File.Exists(draft))
            {
                File.Delete(draft);
            }
        }
    }

    private void KeepPermissions(string draft)
    {
        if (!OperatingSystem.IsWindows() && File.Exists(_path))
        {
            File.SetUnixFileMode(draft, File.GetUnixFileMode(_path));
        }
    }
}
