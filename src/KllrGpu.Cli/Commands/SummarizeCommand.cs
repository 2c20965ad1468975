using System.CommandLine;
using System.Globalization;
using KllrGpu.Catalogs.Runs;
using KllrGpu.Cli.Output;
using KllrGpu.Cli.Parsing;
using KllrGpu.Storage;

namespace KllrGpu.Cli.Commands;

internal sealed class SummarizeCommand : ToolCommand
{
    private readonly InputFlags _input = new();
    private readonly FitFlags _fit = new();
    private readonly Flag _shard =
        new("--shard", "K/N", "Summarize the Kth of N shares of the files, counting from 0.");
    private readonly Flag _out = new("--out", "FILE", "The .kllr file to write.");
    private readonly Flag _checkpoint = InputFlags.Checkpoint();
    private readonly Option<bool> _quiet = InputFlags.Quiet();

    public SummarizeCommand()
        : base(
            "summarize", "Sum a catalog, or a shard of it, into a file that 'kllr fit' takes instead of the rows.",
            "kllr summarize tests/data/simulated.csv --x x --y y1 y2 --width 0.1 --out sums.kllr",
            "kllr fit sums.kllr --width 0.2 --range -1 1")
    {
        Add(_input.Files);
        AddGroup(Headings.Rows, [.. _input.All, _shard]);
        AddGroups(_fit.OfSummaries);
        AddGroup(Headings.Output, _out);
        AddGroup(Headings.Running, _checkpoint, _quiet);
    }

    public override int Run(Arguments arguments, Terminal terminal, CancellationToken cancellation)
    {
        Input input = _input.Read(arguments);
        if (input.HoldsSummaries)
        {
            throw new OptionException(null, $"'{input.Files[0]}' is a summary already. 'kllr merge' joins summaries.");
        }

        (FitOptions options, double[]? sweep) = _fit.Read(arguments);
        options = sweep is null ? options : options with { Width = sweep.Min() };
        OptionRules.Check(options);
        _fit.WarnOfSlips(arguments, options, terminal);
        terminal.ReleaseWarnings();
        (int shard, int shards) = Shard(arguments.Text(_shard) ?? "0/1");
        string path = arguments.Required(_out)[0];
        var output = new OutputFile(path, [".kllr"], input.Files);
        string? state = arguments.FileName(_checkpoint);
        if (state is not null && OutputFile.Resolve(state) == OutputFile.Resolve(path))
        {
            throw new OptionException(_checkpoint.Name, $"'{state}' is named for two outputs.");
        }

        CheckpointFile? checkpoint = state is null
            ? null
            : new CheckpointFile(state, CheckpointInput.Of(input), options, new(), $"shard {shard}/{shards}");

        bool quiet = arguments.Has(_quiet);
        var held = new ShardSet(input.Source, input.Fingerprint(exactly: false), shards, [shard]);
        ProgressLine? progress = quiet ? null : new ProgressLine(terminal);
        options = options with { Checkpoint = checkpoint?.Checkpoint };
        Summary summary = Summary.OfShard(input.Catalog, options, held, progress, cancellation);
        output.Write(summary.Save);
        checkpoint?.Finish(warning => terminal.Say($"warning: {warning}"), quiet ? null : terminal.Say);
        terminal.ClearStatus();
        foreach (string warning in summary.Warnings)
        {
            terminal.Say($"warning: {warning}");
        }

        if (!quiet)
        {
            terminal.Say($"summarized {Words.Count(summary.RowCount, "row")}, as shard {shard} of {shards}");
        }

        return 0;
    }

    private (int, int) Shard(string text)
    {
        if (text.Split('/') is [var first, var second]
            && int.TryParse(first, CultureInfo.InvariantCulture, out int shard)
            && int.TryParse(second, CultureInfo.InvariantCulture, out int shards)
            && shard >= 0 && shard < shards && shards <= 1 << 20)
        {
            return (shard, shards);
        }

        throw new OptionException(_shard.Name, $"'{text}' is not K/N, with K from 0 to N − 1 and N up to a million.");
    }
}
