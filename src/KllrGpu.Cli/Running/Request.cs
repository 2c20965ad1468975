using KllrGpu.Cli.Output;
using KllrGpu.Cli.Parsing;

namespace KllrGpu.Cli.Running;

/// <summary>A command line that asks for an analysis, once it has been read.</summary>
internal sealed record Request(
    Arguments Arguments, Terminal Terminal, Input Input, FitOptions Options, AnalysisOptions Analysis,
    CancellationToken Cancellation)
{
    // Copies of a request share these.
    private readonly HashSet<string> _outputs = [];
    private readonly List<CheckpointFile> _checkpoints = [];

    /// <summary>The merged input, if it is summaries.</summary>
    public Summary? Summary { get; init; }

    public string? CheckpointPath { get; init; }

    public bool Quiet { get; init; }

    /// <summary>Whether this process writes the results. Of several ranks, only the first does.</summary>
    public bool Writes => Terminal.Rank == 0;

    /// <summary>The file that a flag names, checked against the inputs and the other outputs.</summary>
    public OutputFile? Output(Flag flag, params string[] extensions)
    {
        if (Arguments.Text(flag) is not { } path || !Writes)
        {
            return null;
        }

        Claim(flag.Name, path);
        return new OutputFile(path, extensions, Input.Files, flag.Name);
    }

    public Analysis Analyze()
    {
        ProgressLine? progress = Quiet ? null : new ProgressLine(Terminal);
        if (CheckpointPath is { } path)
        {
            Claim("--checkpoint", path);
            _checkpoints.Add(new CheckpointFile(path, Input, Options, Analysis, "fit"));
        }

        FitOptions resumable = Options with { Checkpoint = _checkpoints.FirstOrDefault()?.Checkpoint };
        Analysis analysis = Summary is null
            ? Kllr.Analyze(Input.Catalog, resumable, Analysis, progress, Cancellation)
            : Summary.Analyze(Options, Analysis, progress, Cancellation);
        analysis.Source ??= Input.Source;
        Terminal.ClearStatus();
        return analysis;
    }

    /// <summary>Removes any checkpoint, once the first rank has written the results.</summary>
    public void Finish()
    {
        Options.Team?.FromFirst([]);
        _checkpoints.ForEach(checkpoint => checkpoint.Finish(Terminal, Quiet));
    }

    private void Claim(string flag, string path)
    {
        if (!_outputs.Add(OutputFile.Resolve(path)))
        {
            throw new OptionException(flag, $"'{path}' is named for two outputs.");
        }
    }
}
