using KllrGpu.Catalogs.Runs;
using KllrGpu.Cli.Output;
using KllrGpu.Cli.Parsing;
using KllrGpu.Cli.Running;
using KllrGpu.Plots;
using KllrGpu.Storage;

namespace KllrGpu.Cli.Commands;

internal sealed class FitCommand : AnalysisCommand
{
    private readonly Flag _out = new("--out", "FILE", "A .csv or .json file. Default: standard output.");
    private readonly Flag _realizations = new("--realizations", "FILE", "Write every realization to a .npz file.");
    private readonly PlotFlags _plot = new();

    public FitCommand()
        : base(
            "fit", "Fit a catalog. Wherever a column is named, an expression such as 'log10(M/0.7)' will do.",
            "kllr fit tests/data/simulated.csv --x x --y y1 y2 --width 0.1 --range -1 1 --moments")
    {
        AddGroup(Headings.Output, _out, _realizations);
        AddGroup(Headings.Figures, _plot.Drawing);
        AddGroup(Headings.FigureTexts, _plot.Texts);
        AddGroup(Headings.Running, Mpi, Partial);
    }

    protected override Analysis Run(Request request)
    {
        // The folder of figures comes first, since it is made if missing, and may hold the other outputs.
        bool draws = _plot.AreWanted(request.Arguments);
        Action<Analysis>? draw = draws && request.Writes ? PrepareFigures(request) : null;
        OutputFile? output = request.Output(_out, ".csv", ".json");
        OutputFile? realizations = request.Output(_realizations, ".npz");
        if (realizations is not null && request.Options.Bootstrap == 0)
        {
            throw new OptionException(_realizations.Name, "There are none with --bootstrap 0.");
        }

        // A saved result can be drawn later, so it holds what figures need. Every rank must decide this alike.
        bool saves = request.Arguments.Text(_out)?.EndsWith(".json", StringComparison.OrdinalIgnoreCase) == true;
        Analysis analysis = request.Analyze(
            Footprint.Of(request.Options, draws, keepsRealizations: request.Arguments.Has(_realizations)),
            draws || saves ? request.Analysis with { Densities = true, Residuals = new() } : request.Analysis);
        if (request.Writes)
        {
            Write(analysis, output, request);
            realizations?.Write(stream => RealizationArchive.Write(analysis, stream));
            draw?.Invoke(analysis);
        }

        return analysis;
    }

    private static void Write(Analysis analysis, OutputFile? output, Request request)
    {
        // Open MPI gives each rank a terminal, even when its own output goes to a file.
        if (output is null && request.Terminal.OutputIsScreen && request.Options.Team is null)
        {
            request.Terminal.Print(writer => ResultTable.Write(analysis, writer));
        }
        else if (output is null)
        {
            request.Terminal.Print(writer => ResultCsv.Write(analysis, writer));
        }
        else if (output.Extension == ".json")
        {
            output.Write(analysis.Save);
        }
        else
        {
            output.WriteText(writer => ResultCsv.Write(analysis, writer));
        }
    }

    /// <summary>Checks the flags and the folder, and returns what draws. Only this loads KllrGpu.Plots.</summary>
    private Action<Analysis> PrepareFigures(Request request)
    {
        FigureOptions look = _plot.Look(request.Arguments, [(request.Options, request.Analysis)]);
        request.OtherInputs.AddRange(_plot.Inputs(request.Arguments));
        FigureFolder folder = _plot.Folder(request.Arguments, request.Input.Files);
        return analysis =>
        {
            string written = folder.Write(Figures.All([analysis], look), request.Terminal, request.Cancellation);
            if (!request.Quiet)
            {
                request.Terminal.Say(written);
            }
        };
    }
}
