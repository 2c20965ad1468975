using KllrGpu.Catalogs.Npy;
using KllrGpu.Catalogs.Runs;
using KllrGpu.Cli.Output;
using KllrGpu.Cli.Parsing;
using KllrGpu.Data;
using KllrGpu.Execution;
using KllrGpu.Simulation;
using KllrGpu.Storage;

namespace KllrGpu.Cli.Commands;

internal sealed class SimulateCommand : ToolCommand
{
    private readonly Flag _model = new(
        "--model", "paper|halos", "The paper's example (the default), or halos on a steep mass function.");
    private readonly Flag _rows = new("--rows", "N", "The number of rows, such as 1e8. Default: 5000.");
    private readonly Flag _seed = new("--seed", "S", "Default: 0.");
    private readonly Flag _out = new("--out", "FILE", "A .csv or .npy file. Default: CSV on standard output.");

    public SimulateCommand()
        : base("simulate", "Write a simulated catalog.", "kllr simulate --model halos --rows 1e5 --out halos.npy") =>
        AddAll(_model, _rows, _seed, _out);

    private enum Model
    {
        Paper,
        Halos,
    }

    public override int Run(Arguments arguments, Terminal terminal, CancellationToken cancellation)
    {
        long seed = arguments.Whole(_seed) ?? 0;
        long rows = arguments.Whole(_rows, 1, 1L << 40) ?? PaperExample.PaperRows;
        SimulatedCatalog catalog = arguments.Choice<Model>(_model) == Model.Halos
            ? new HaloExample(rows, seed)
            : new PaperExample(rows, seed);
        OutputFile? output = arguments.Text(_out) is { } path ? new OutputFile(path, [".csv", ".npy"], []) : null;
        IEnumerable<ColumnBlock> blocks = Blocks(catalog, terminal, cancellation);
        if (output is null)
        {
            WriteCsv(catalog.Names, blocks, terminal.Output);
        }
        else if (output.Extension == ".csv")
        {
            output.WriteText(writer => WriteCsv(catalog.Names, blocks, writer));
        }
        else
        {
            output.Write(stream =>
            {
                var writer = new NpyWriter(stream, catalog.Names, rows);
                foreach (ColumnBlock block in blocks)
                {
                    writer.Write([.. catalog.Names.Select((_, column) => block[column])]);
                }
            });
        }

        terminal.ClearStatus();
        return 0;
    }

    private static IEnumerable<ColumnBlock> Blocks(
        SimulatedCatalog catalog, Terminal terminal, CancellationToken cancellation)
    {
        var block = new ColumnBlock(catalog.Names.Count);
        var meter = new ProgressMeter(new ProgressLine(terminal, "writing"));
        foreach (Chunk chunk in catalog.Read(new ReadRequest(catalog.Names)))
        {
            for (int start = 0; start < chunk.Rows; start += ColumnBlock.Capacity)
            {
                cancellation.ThrowIfCancellationRequested();
                block.Read(chunk, start);
                yield return block;
            }

            meter.Report(chunk.Progress);
        }
    }

    private static void WriteCsv(IReadOnlyList<string> names, IEnumerable<ColumnBlock> blocks, TextWriter writer)
    {
        writer.WriteLine(string.Join(',', names));
        foreach (ColumnBlock block in blocks)
        {
            for (int row = 0; row < block.Rows; row++)
            {
                for (int column = 0; column < block.Columns; column++)
                {
                    Csv.Write(writer, block[column].Span[row], column + 1 < block.Columns ? ',' : '\n');
                }
            }
        }
    }
}
