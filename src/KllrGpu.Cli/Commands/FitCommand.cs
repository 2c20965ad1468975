using KllrGpu.Cli.Output;
using KllrGpu.Cli.Parsing;
using KllrGpu.Cli.Running;

namespace KllrGpu.Cli.Commands;

internal sealed class FitCommand : AnalysisCommand
{
    private readonly Flag _out = new("--out", "FILE", "A .csv or .json file. Default: standard output.");
    private readonly Flag _realizations = new("--realizations", "FILE", "Write every realization to a .npz file.");
    private readonly PlotFlags _plot = new();

    public FitCommand()
        : base(
            "fit", "Fit a catalog. Wherever a column is named, an expression such as 'log10(M/0.7)' will do.",
            "kllr fit tests/data/simulated.csv --x x --y y1 y2 --width 0.1 --range -1 1 --moments") =>
        AddAll([_out, _realizations, .. _plot.All, Mpi, Partial]);

    protected override Analysis Run(Request request)
    {
        OutputFile? output = request.Output(_out, ".csv", ".json"),
            realizations = request.Output(_realizations, ".npz");
        if (realizations is not null && request.Options.Bootstrap == 0)
        {
            throw new OptionException(_realizations.Name, "There are none with --bootstrap 0.");
        }

        string[] columns = PlotFlags.ColumnsOf(request.Options, request.Analysis);
        FigureFolder? figures = request.Writes ? _plot.Read(request.Arguments, columns, request.Input.Files) : null;

        // A saved result can be drawn later, so it holds what figures need.
        bool forFigures = _plot.AreWanted(request.Arguments)
            || request.Arguments.Text(_out)?.EndsWith(".json", StringComparison.OrdinalIgnoreCase) == true;
        Analysis analysis = (forFigures
            ? request with { Analysis = request.Analysis with { Densities = true, Residuals = new() } }
            : request).Analyze();
        if (!request.Writes)
        {
            return analysis;
        }

        if (output is null && request.Terminal.OutputIsScreen)
        {
            ResultTable.Write(analysis, request.Terminal.Output);
        }
        else if (output is null)
        {
            ResultCsv.Write(analysis, request.Terminal.Output);
        }
        else if (output.Extension == ".json")
        {
            output.Write(analysis.Save);
        }
        else
        {
            output.WriteText(writer => ResultCsv.Write(analysis, writer));
        }

        realizations?.Write(stream => RealizationArchive.Write(analysis, stream));
        request.Terminal.Output.Flush();
        if (figures?.Write([analysis], request.Cancellation) is { } written && !request.Quiet)
        {
            request.Terminal.Say(written);
        }

        return analysis;
    }
}
