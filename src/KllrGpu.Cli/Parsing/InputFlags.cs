using System.CommandLine;
using KllrGpu.Cli.Running;
using KllrGpu.Storage;

namespace KllrGpu.Cli.Parsing;

/// <summary>The files of a command, and the flags that say how to read them.</summary>
internal sealed class InputFlags
{
    private readonly Flag _table = new("--table", "NAME", "The table of a file that holds several.");
    private readonly Flag _where = new("--where", "TEST", "Use only the rows that pass, such as 'n > 100 and z < 1'.");
    private readonly Flag _missing = new("--missing", "V...", "Values that stand for missing ones.", 1, Flag.Many);

    public Argument<string[]> Files { get; } = new("FILE")
    {
        Description = "Files, folders or patterns, read as one. '-' is standard input.",
    };

    public Option[] All => [_table, _where, _missing];

    public static Flag Checkpoint() =>
        new("--checkpoint", "FILE", "Save progress here, and resume from it if it exists.");

    public static Option<bool> Partial() =>
        Flag.Switch("--partial", "Accept summaries of which some shards are missing.");

    public static Option<bool> Quiet() => Flag.Switch("--quiet", "Print only warnings and errors on standard error.");

    public Input Read(Arguments arguments) => new(new StoredCatalog(
        arguments.Files(Files), arguments.Text(_table), arguments.Text(_where), arguments.Numbers(_missing) ?? []));
}
