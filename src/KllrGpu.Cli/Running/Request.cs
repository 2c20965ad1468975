using KllrGpu.Catalogs.Runs;
using KllrGpu.Cli.Output;
using KllrGpu.Cli.Parsing;

namespace KllrGpu.Cli.Running;

/// <summary>A command line that asks for an analysis, once it has been read.</summary>
internal sealed record Request(
    Arguments Arguments, Terminal Terminal, Input Input, FitOptions Options, AnalysisOptions Analysis,
    CancellationToken Cancellation)
{
    private readonly HashSet<string> _outputs = [];
    private CheckpointFile? _checkpoint;

    /// <summary>The merged input, if it is summaries.</summary>
    public Summary? Summary { get; init; }

    public string? CheckpointPath { get; init; }

    public bool Quiet { get; init; }

    /// <summary>The files that are read beside the catalog, such as the points of a figure.</summary>
    public List<string> OtherInputs { get; } = [];

    /// <summary>Whether this process writes the results. Of several ranks, only the first does.</summary>
    public bool Writes => Terminal.Rank == 0;

    /// <summary>The file that a flag names, checked against the inputs and the other outputs.</summary>
    public OutputFile? Output(Flag flag, params string[] extensions)
    {
        if (Arguments.FileName(flag) is not { } path || !Writes)
        {
            return null;
        }

        Claim(flag.Name, path);
        return new OutputFile(path, extensions, [.. Input.Files, .. OtherInputs], flag.Name);
    }

    /// <summary>Runs the analysis, with the options as the command has adapted them to its outputs.</summary>
    public Analysis Analyze(FitOptions options, AnalysisOptions analysis)
    {
        Terminal.ReleaseWarnings();
        ProgressLine? progress = Quiet ? null : new ProgressLine(Terminal);
        if (CheckpointPath is { } path)
        {
            Claim("--checkpoint", path);
            _checkpoint = new CheckpointFile(path, CheckpointInput.Of(Input), options, analysis, "fit");
            options = options with { Checkpoint = _checkpoint.Checkpoint };
        }

        Analysis result = Summary is null
            ? Kllr.Analyze(Input.Catalog, options, analysis, progress, Cancellation)
            : Summary.Analyze(options, analysis, progress, Cancellation);
        result.Source ??= Input.Source;
        Terminal.ClearStatus();
        return result;
    }

    /// <summary>Removes any checkpoint, once the first rank has written the results.</summary>
    public void Finish()
    {
        Options.Team?.FromFirst([]);
        _checkpoint?.Finish(warning => Terminal.Say($"warning: {warning}"), Quiet ? null : Terminal.Say);
    }

    private void Claim(string flag, string path)
    {
        if (!_outputs.Add(OutputFile.Resolve(path)))
        {
            throw new OptionException(flag, $"'{path}' is named for two outputs.");
        }
    }
}
