using System.CommandLine;
using KllrGpu.Catalogs.Runs;
using KllrGpu.Cli.Output;
using KllrGpu.Cli.Parsing;

namespace KllrGpu.Cli.Commands;

internal sealed class MergeCommand : ToolCommand
{
    private readonly InputFlags _input = new();
    private readonly Flag _out = new("--out", "FILE", "The .kllr file to write.");
    private readonly Option<bool> _partial = InputFlags.Partial();

    public MergeCommand()
        : base(
            "merge", "Write one summary from the summaries of many shards.",
            "kllr simulate --rows 1e6 --out rows.npy",
            "kllr summarize rows.npy --x x --y y1 --shard 0/2 --out part.0.kllr",
            "kllr summarize rows.npy --x x --y y1 --shard 1/2 --out part.1.kllr",
            "kllr merge part.0.kllr part.1.kllr --out whole.kllr")
    {
        _input.Files.Description = "Files that 'kllr summarize' or 'kllr merge' wrote.";
        Add(_input.Files);
        AddAll(_out, _partial);
    }

    public override int Run(Arguments arguments, Terminal terminal, CancellationToken cancellation)
    {
        Input input = _input.Read(arguments);
        var output = new OutputFile(arguments.Required(_out)[0], [".kllr"], input.Files);
        Summary merged = input.MergeSummaries(arguments.Has(_partial), cancellation);
        output.Write(merged.Save);
        foreach (string warning in merged.Warnings.Append(merged.Shards?.Shortfall()).OfType<string>())
        {
            terminal.Say($"warning: {warning}");
        }

        return 0;
    }
}
