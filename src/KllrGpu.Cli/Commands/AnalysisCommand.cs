using System.CommandLine;
using System.Diagnostics;
using KllrGpu.Catalogs;
using KllrGpu.Cli.Output;
using KllrGpu.Cli.Parsing;
using KllrGpu.Storage;

namespace KllrGpu.Cli.Commands;

/// <summary>A command that reads a catalog, analyses it, writes something, and says what ran.</summary>
internal abstract class AnalysisCommand : ToolCommand
{
    private readonly Argument<string[]> _files = new("FILE")
    {
        Description = "Catalog files, folders or patterns, read as one. '-' is standard input.",
    };

    private readonly FitFlags _fit = new();
    private readonly SplitFlags _split = new();
    private readonly Flag _table = new("--table", "NAME", "The table of a file that holds several.");
    private readonly Flag _where = new("--where", "TEST", "Use only the rows that pass, such as 'n > 100 and z < 1'.");
    private readonly Flag _missing = new("--missing", "V...", "Values that stand for missing ones.", 1, Flag.Many);
    private readonly Option<bool> _quiet = Flag.Switch("--quiet", "Print only warnings and errors on standard error.");

    protected AnalysisCommand(string name, string description, string example)
        : base(name, description, example)
    {
        Add(_files);
        AddAll([.. _fit.All, .. _split.All, _table, _where, _missing, _quiet]);
    }

    public sealed override int Run(Arguments arguments, Terminal terminal, CancellationToken cancellation)
    {
        var clock = Stopwatch.StartNew();
        string[] files = arguments.Texts(_files) is [_, ..] given
            ? given
            : throw new OptionException(null, $"Name a catalog file, before the options. For example: {Example}");
        (FitOptions options, double[]? sweep) = _fit.Read(arguments);
        var analysis = new AnalysisOptions { Split = _split.Read(arguments), Sweep = sweep };
        OptionRules.Check(options, analysis);
        var source = new StoredCatalog(files, arguments.Text(_table), arguments.Text(_where), arguments.Numbers(_missing) ?? []);
        Catalog catalog = CatalogFile.Open(
            files, new CatalogOptions { Table = source.Table, Where = source.Where, Missing = source.Missing });

        bool quiet = arguments.Has(_quiet);
        Analysis result = Run(new Request(arguments, terminal, catalog, source, options, analysis, quiet, cancellation));
        terminal.Output.Flush();
        foreach (string line in RunReport.Warnings(result).Concat(quiet ? [] : RunReport.Lines(result, clock.Elapsed)))
        {
            terminal.Say(line);
        }

        return 0;
    }

    /// <summary>Checks the outputs, calls <see cref="Request.Analyze"/>, and writes them.</summary>
    protected abstract Analysis Run(Request request);

    /// <summary>A command line that has been read.</summary>
    protected sealed record Request(
        Arguments Arguments, Terminal Terminal, Catalog Catalog, StoredCatalog Source, FitOptions Options,
        AnalysisOptions Analysis, bool Quiet, CancellationToken Cancellation)
    {
        private readonly List<string> _outputs = [];

        /// <summary>The file that a flag names, checked against the inputs and the other outputs.</summary>
        public OutputFile? Output(Flag flag, params string[] extensions)
        {
            if (Arguments.Text(flag) is not { } path)
            {
                return null;
            }

            try
            {
                var output = new OutputFile(path, extensions, CatalogFile.Expand(Source.Files));
                _outputs.Add(_outputs.Contains(Path.GetFullPath(path))
                    ? throw new OptionException(null, $"'{path}' is named for two outputs.")
                    : Path.GetFullPath(path));
                return output;
            }
            catch (OptionException error)
            {
                throw new OptionException(flag.Name, error.Message);
            }
        }

        public Analysis Analyze()
        {
            Analysis analysis = Kllr.Analyze(Catalog, Options, Analysis, Quiet ? null : new ProgressLine(Terminal), Cancellation);
            analysis.Source = Source;
            Terminal.ClearStatus();
            return analysis;
        }
    }
}
