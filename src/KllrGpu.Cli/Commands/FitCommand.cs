using System.CommandLine;
using System.Diagnostics;
using KllrGpu.Catalogs;
using KllrGpu.Cli.Output;
using KllrGpu.Cli.Parsing;

namespace KllrGpu.Cli.Commands;

internal sealed class FitCommand : ToolCommand
{
    private readonly Argument<string[]> _files = new("FILE")
    {
        Description = "Catalog files, folders or patterns, read as one. '-' is standard input.",
    };

    private readonly FitFlags _fit = new();
    private readonly Flag _table = new("--table", "NAME", "The table of a file that holds several.");
    private readonly Flag _where = new("--where", "TEST", "Use only the rows that pass, such as 'n > 100 and z < 1'.");
    private readonly Flag _missing = new("--missing", "V...", "Values that stand for missing ones.", 1, Flag.Many);
    private readonly Flag _out = new("--out", "FILE", "A .csv or .json file. Default: standard output.");
    private readonly Option<bool> _quiet = Flag.Switch("--quiet", "Print only warnings and errors on standard error.");

    public FitCommand()
        : base(
            "fit", "Fit a catalog. Wherever a column is named, an expression such as 'log10(M/0.7)' will do.",
            "kllr fit tests/data/simulated.csv --x x --y y1 y2 --width 0.1 --range -1 1 --moments")
    {
        Add(_files);
        AddAll([.. _fit.All, _table, _where, _missing, _out, _quiet]);
    }

    public override int Run(Arguments arguments, Terminal terminal, CancellationToken cancellation)
    {
        var clock = Stopwatch.StartNew();
        string[] files = arguments.Texts(_files) is [_, ..] given
            ? given
            : throw new OptionException(null, $"Name a catalog file, before the options. For example: {Example}");
        FitOptions options = _fit.Read(arguments);
        OptionRules.Check(options);
        var reading = new CatalogOptions
        {
            Table = arguments.Text(_table),
            Where = arguments.Text(_where),
            Missing = arguments.Numbers(_missing) ?? [],
        };
        OutputFile? output = arguments.Text(_out) is { } path
            ? new OutputFile(path, [".csv", ".json"], CatalogFile.Expand(files))
            : null;

        bool quiet = arguments.Has(_quiet);
        FitResult result = Kllr.Fit(
            CatalogFile.Open(files, reading), options, quiet ? null : new ProgressLine(terminal), cancellation);
        terminal.ClearStatus();
        if (output is null)
        {
            (terminal.OutputIsScreen ? (Action<FitResult, TextWriter>)ResultTable.Write : ResultCsv.Write)(
                result, terminal.Output);
            terminal.Output.Flush();
        }
        else if (output.Extension == ".json")
        {
            output.Write(stream => ResultJson.Write(result, files, reading, stream));
        }
        else
        {
            output.WriteText(writer => ResultCsv.Write(result, writer));
        }

        foreach (string warning in result.Warnings)
        {
            terminal.Say($"warning: {warning}");
        }

        if (!quiet)
        {
            terminal.Say(Describe(result, clock.Elapsed));
        }

        return 0;
    }

    /// <summary>The one line on what ran.</summary>
    private static string Describe(FitResult result, TimeSpan elapsed)
    {
        FitRun run = result.Run;
        string share = run.RowsUsed == run.RowsRead ? "" : FormattableString.Invariant($"{run.RowsUsed:N0} of ");
        string bootstrap = run.Resampling is { } resampling
            ? Words.Count(result.Options.Bootstrap, $"{Words.Of(resampling)} realization")
            : "no bootstrap";
        return $"{share}{Words.Count(run.RowsRead, "row")}, {Words.Count(result.Scales.Count, "point")}, "
            + $"{Words.Of(run.Method)} method, {bootstrap}, {Words.Of(run.Backend)} ({run.Device}), "
            + FormattableString.Invariant($"{elapsed.TotalSeconds:0.00} s");
    }
}
