using System.Text.Json;
using KllrGpu.Data;
using KllrGpu.Execution;
using KllrGpu.Storage;

namespace KllrGpu.Catalogs.Runs;

/// <summary>The rows of a run, as a checkpoint knows them.</summary>
/// <param name="Files">The files that hold them, which the checkpoint must not replace.</param>
/// <param name="Source">How they are read.</param>
/// <param name="Fingerprint">A hash that changes if they do.</param>
internal sealed record CheckpointInput(IReadOnlyList<string> Files, StoredCatalog Source, string Fingerprint)
{
    /// <exception cref="OptionException">One of the files is a pipe.</exception>
    public static CheckpointInput Of(Input input)
    {
        input.RequireStored(CheckpointFile.Flag);
        return new(input.Files, input.Source, input.Fingerprint(exactly: true));
    }
}

/// <summary>The file of a run's checkpoint. Only the same options on the same, unchanged input resume it.</summary>
internal sealed class CheckpointFile
{
    public const string Flag = "--checkpoint";

    /// <summary>Sets the seconds between saves.</summary>
    private const string IntervalVariable = "KLLR_CHECKPOINT_SECONDS";

    private readonly string _path;
    private readonly OutputFile _file;

    /// <summary>Loads the file if it exists. <paramref name="role"/> is all else that decides the run.</summary>
    public CheckpointFile(string path, CheckpointInput input, FitOptions options, AnalysisOptions analysis, string role)
    {
        _path = options.Team is { Size: > 1 } team ? $"{path}.{team.Rank}" : path;
        if (FileKinds.Of(_path) != FileKind.Ordinary)
        {
            throw new OptionException(Flag, $"'{_path}' is a pipe or a device, and a checkpoint must be read back.");
        }

        _file = new OutputFile(_path, [], input.Files, Flag) { Draft = $".{Path.GetFileName(_path)}.part" };
        string[] identity = Identity(input, options, analysis, role);
        string header = string.Join('\0', identity);
        Checkpoint = GivenInterval() is { } interval
            ? new(header, _file.Write) { Interval = interval, Patience = 0 }
            : new(header, _file.Write);
        if (File.Exists(_path) && Input.Reading(_path, Checkpoint.Load) is { } other)
        {
            string changed = identity.Except(other.Split('\0')).FirstOrDefault("the run|").Split('|')[0];
            throw new OptionException(
                Flag, $"'{_path}' is from another run: {changed} changed since. Delete it to start again.");
        }
    }

    public Checkpoint Checkpoint { get; }

    /// <summary>Removes the checkpoint of a run whose results are written, and tells what became of it.</summary>
    public void Finish(Action<string> warn, Action<string>? say)
    {
        File.Delete(_path);
        if (Checkpoint.Problem is { } problem)
        {
            warn(problem);
        }

        if (Checkpoint.Resumed)
        {
            say?.Invoke($"resumed from '{_path}'");
        }
    }

    /// <summary>What must not change between runs, each as a name for messages, a bar and a value.</summary>
    private static string[] Identity(CheckpointInput input, FitOptions options, AnalysisOptions analysis, string role)
    {
        string settings = SettingsJson.Text(options, analysis);
        string reading = JsonSerializer.Serialize(input.Source with { Files = [] }, StoredJson.Default.StoredCatalog);
        int ranks = options.Team?.Size ?? 1;
        return
        [
            $"the release|{typeof(Kllr).Assembly.GetName().Version}",
            $"the input|{input.Fingerprint}",
            $"the options|{settings}{reading}{analysis.Densities} {analysis.Residuals} {role} {ranks}",
        ];
    }

    private static TimeSpan? GivenInterval()
    {
        string? text = Environment.GetEnvironmentVariable(IntervalVariable);
        return double.TryParse(text, out double seconds) && seconds is >= 0 and < 1e9
            ? TimeSpan.FromSeconds(seconds)
            : null;
    }
}
