using System.CommandLine;
using KllrGpu.Catalogs.Runs;
using KllrGpu.Data;

namespace KllrGpu.Cli.Parsing;

/// <summary>The files of a command, and the flags that say how to read them.</summary>
internal sealed class InputFlags
{
    private readonly Flag _table = new("--table", "NAME", "The table of a file that holds several.");
    private readonly Flag _where =
        new("--where", "TEST", "Use only the rows that pass, such as \"n > 100 and kind == 'late'\".");
    private readonly Flag _missing = new("--missing", "V...", "Numbers or words that mean 'missing'.", 1, Flag.Many);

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

    public Input Read(Arguments arguments)
    {
        string[] files = arguments.Files(Files);
        StoredCatalog source = new StoredCatalog(files, arguments.Text(_table), arguments.Text(_where), [])
            .WithMissing(arguments.Texts(_missing) ?? []);
        Array.ForEach(source.MissingWords ?? [], RefuseSlip);
        return new Input(source);
    }

    /// <summary>Any word may mark a missing value, so two slips would otherwise pass for words.</summary>
    private void RefuseSlip(string word)
    {
        if (word.Contains(',') && word.Any(char.IsAsciiDigit))
        {
            throw new OptionException(
                _missing.Name, $"'{word}' is not a number. Write a decimal point, and separate values with spaces.");
        }

        if (Path.HasExtension(word) && File.Exists(word))
        {
            throw new OptionException(_missing.Name, $"'{word}' is a file. Name the files before the options.");
        }
    }
}
