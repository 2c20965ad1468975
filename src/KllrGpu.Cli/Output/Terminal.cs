using KllrGpu.Catalogs.Runs;
using KllrGpu.Cli.Platform;

namespace KllrGpu.Cli.Output;

/// <summary>Standard output for results, and standard error for everything else.</summary>
internal sealed class Terminal(TextWriter output, TextWriter error)
{
    /// <summary>The width that tables and help keep to.</summary>
    public const int Columns = 80;

    private readonly List<string> _warnings = [];
    private int _statusLength;

    public TextWriter Output => output;

    /// <summary>Whether the tool is all that this process runs, so that the process's memory is the tool's.</summary>
    public bool OwnsProcess { get; init; }

    public bool InputIsClosed { get; init; }

    public bool OutputIsScreen { get; init; }

    public bool ErrorIsScreen { get; init; }

    /// <summary>This process's place among the ranks of a job. Any but the first is named in its messages.</summary>
    public int Rank { get; set; }

    public static Terminal Standard()
    {
        // On any terminal that it knows, .NET starts by sending a keypad code, which a launcher passes on into files.
        Environment.SetEnvironmentVariable("TERM", "dumb");
        Stream errors = Posix.WasClosed(Posix.Error) ? Stream.Null : Console.OpenStandardError();
        return new(OutputFile.Writer(new StandardOutput()), OutputFile.Writer(errors))
        {
            OwnsProcess = true,
            InputIsClosed = Posix.WasClosed(Posix.Input),
            OutputIsScreen = !Console.IsOutputRedirected,
            ErrorIsScreen = !Console.IsErrorRedirected,
        };
    }

    /// <summary>Text from a file, with nothing left in it that a terminal would obey.</summary>
    public static string Printable(string text) =>
        text.Any(char.IsControl)
            ? string.Concat(text.Select(letter => char.IsControl(letter) ? '\uFFFD' : letter))
            : text;

    /// <summary>Writes a result while it has a reader, and then lets the command go on to its other outputs.</summary>
    public void Print(Action<TextWriter> write)
    {
        try
        {
            write(output);
            output.Flush();
        }
        catch (ReaderGoneException)
        {
            // The reader has all that it wants.
        }
    }

    /// <summary>Holds a warning about the command line until this process knows its rank.</summary>
    public void WarnOnce(string warning) => _warnings.Add(warning);

    public void ReleaseWarnings()
    {
        foreach (string warning in Rank == 0 ? _warnings : [])
        {
            Say($"warning: {warning}");
        }

        _warnings.Clear();
    }

    public void Say(string message)
    {
        ClearStatus();
        string speaker = Rank > 0 ? $"kllr (rank {Rank})" : "kllr";
        string text = string.Join('\n', message.Split('\n').Select(Printable));
        Write($"{speaker}: {text}\n");
    }

    /// <summary>Shows a line on the screen until the next replaces it.</summary>
    public void ShowStatus(string status)
    {
        Write($"\r{status.PadRight(_statusLength)}");
        _statusLength = status.Length;
    }

    public void ClearStatus()
    {
        if (_statusLength > 0)
        {
            Write($"\r{new string(' ', _statusLength)}\r");
            _statusLength = 0;
        }
    }

    private void Write(string text)
    {
        try
        {
            error.Write(text);
            error.Flush();
        }
        catch (Exception failure) when (WriteFault.Of(failure) is not null)
        {
            // A full log must not cost the user a result.
        }
    }
}
