using System.CommandLine;
using System.Diagnostics;
using KllrGpu.Catalogs.Runs;
using KllrGpu.Cli.Output;
using KllrGpu.Cli.Parsing;
using KllrGpu.Cli.Running;
using KllrGpu.Execution;

namespace KllrGpu.Cli.Commands;

/// <summary>A command that reads a catalog, analyses it, writes something, and says what ran.</summary>
internal abstract class AnalysisCommand : ToolCommand
{
    private readonly InputFlags _input = new();
    private readonly FitFlags _fit = new();
    private readonly SplitFlags _split = new();
    private readonly Flag _checkpoint = InputFlags.Checkpoint();
    private readonly Option<bool> _quiet = InputFlags.Quiet();

    protected AnalysisCommand(string name, string description, string example)
        : base(name, description, example)
    {
        Add(_input.Files);
        AddGroup(Headings.Rows, _input.All);
        AddGroups(_fit.Groups);
        AddGroup(Headings.Subsets, _split.All);
        AddGroup(Headings.Running, _checkpoint, _quiet);
    }

    /// <summary>A command that can run on ranks adds this.</summary>
    protected Option<bool> Mpi { get; } =
        Flag.Switch("--mpi", "Share the rows among the ranks that mpirun or srun started.");

    /// <summary>A command that takes summaries adds this.</summary>
    protected Option<bool> Partial { get; } = InputFlags.Partial();

    public sealed override int Run(Arguments arguments, Terminal terminal, CancellationToken cancellation)
    {
        var clock = Stopwatch.StartNew();
        Input input = _input.Read(arguments);
        Summary? summary = !input.HoldsSummaries ? null
            : Options.Contains(Partial) ? input.MergeSummaries(arguments.Has(Partial), cancellation)
            : throw new OptionException(null, $"A summary does not hold the rows, which 'kllr {Name}' needs.");
        (FitOptions options, double[]? sweep) = _fit.Read(arguments, summary?.Options);
        var analysis = new AnalysisOptions { Split = _split.Read(arguments), Sweep = sweep };
        OptionRules.Check(options, analysis);
        _fit.WarnOfSlips(arguments, options, terminal);
        if (summary is not null)
        {
            RefuseCatalogFlags(arguments);
        }

        bool choosesThreads = options.Threads is not null;
        if (arguments.Has(Mpi))
        {
            input.RequireStored(Mpi.Name);
            options = MpiTeam.Join().ShareMachines(options);
            terminal.Rank = options.Team!.Rank;
        }
        else if (Options.Contains(Mpi) && MpiTeam.LaunchedSize > 1)
        {
            terminal.WarnOnce("A launcher started several processes, and without --mpi each does the whole job.");
        }

        // Each of several processes without a team knows only its own cores.
        bool knowsAllRanks = options.Team is not null || MpiTeam.LaunchedSize == 1;
        if (knowsAllRanks && !choosesThreads && CoreBinding.Current.Warning(options.Team) is { } idle)
        {
            terminal.WarnOnce(idle);
        }

        var request = new Request(arguments, terminal, input, options, analysis, cancellation)
        {
            Summary = summary,
            CheckpointPath = arguments.FileName(_checkpoint),
            Quiet = arguments.Has(_quiet) || terminal.Rank > 0,
        };
        Analysis result = Run(request);
        request.Finish();
        if (request.Writes)
        {
            Report(request, result, clock.Elapsed);
        }

        return 0;
    }

    /// <summary>Checks the outputs, calls <see cref="Request.Analyze"/>, and writes them.</summary>
    protected abstract Analysis Run(Request request);

    private static void Report(Request request, Analysis result, TimeSpan elapsed)
    {
        List<string> lines = [.. RunReport.Warnings(result)];
        if (!request.Quiet)
        {
            lines.AddRange(RunReport.Lines(result, elapsed));
        }

        lines.ForEach(request.Terminal.Say);
    }

    private void RefuseCatalogFlags(Arguments arguments)
    {
        Option[] flags = [Mpi, _checkpoint];
        if (flags.FirstOrDefault(arguments.Has) is { } flag)
        {
            throw new OptionException(flag.Name, "This is for catalogs. Summaries are fitted in a moment.");
        }
    }
}
