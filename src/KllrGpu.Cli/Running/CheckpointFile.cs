using System.Text.Json;
using KllrGpu.Cli.Output;
using KllrGpu.Sharing;
using KllrGpu.Storage;

namespace KllrGpu.Cli.Running;

/// <summary>
/// The file of a run's checkpoint. It is resumed only by the same options on the same, unchanged input.
/// </summary>
internal sealed class CheckpointFile
{
    /// <summary>Sets the seconds between saves.</summary>
    private const string IntervalVariable = "KLLR_CHECKPOINT_SECONDS";
    private const string Flag = "--checkpoint";

    private readonly string _path;
    private readonly OutputFile _file;

    /// <summary>
    /// Loads the file if it exists. <paramref name="role"/> is whatever else decides what the run does.
    /// </summary>
    public CheckpointFile(string path, Input input, FitOptions options, AnalysisOptions analysis, string role)
    {
        input.RequireStored(Flag);
        _path = options.Team is { Size: > 1 } team ? $"{path}.{team.Rank}" : path;
        _file = new OutputFile(_path, [], input.Files, Flag) { Draft = $".{Path.GetFileName(_path)}.part" };
        string[] identity =
        [
            $"the release|{typeof(Kllr).Assembly.GetName().Version}",
            $"the input|{input.Fingerprint(exactly: true)}",
            $"the options|{JsonSerializer.Serialize(SettingsJson.Store(options with { Backend = Backend.Auto }, analysis), StoredJson.Default.StoredSettings)}"
                + $"{JsonSerializer.Serialize(input.Source with { Files = [] }, StoredJson.Default.StoredCatalog)}"
                + $"{analysis.Densities} {analysis.Residuals} {role} {options.Team?.Size ?? 1}",
        ];
        Checkpoint = double.TryParse(Environment.GetEnvironmentVariable(IntervalVariable), out double seconds)
            && seconds is >= 0 and < 1e9
            ? new(string.Join('\0', identity), _file.Write) { Interval = TimeSpan.FromSeconds(seconds), Patience = 0 }
            : new(string.Join('\0', identity), _file.Write);
        if (File.Exists(_path) && Input.Reading(_path, Checkpoint.Load) is { } other)
        {
            string changed = identity.Except(other.Split('\0')).FirstOrDefault("the run|").Split('|')[0];
            throw new OptionException(
                Flag, $"'{_path}' is from another run: {changed} changed since. Delete it to start again.");
        }
    }

    public Checkpoint Checkpoint { get; }

    /// <summary>Removes the checkpoint of a run whose results are written, and says what became of it.</summary>
    public void Finish(Terminal terminal, bool quiet)
    {
        File.Delete(_path);
        if (Checkpoint.Problem is { } problem)
        {
            terminal.Say($"warning: {problem}");
        }

        if (Checkpoint.Resumed && !quiet)
        {
            terminal.Say($"resumed from '{_path}'");
        }
    }
}
