using System.CommandLine;
using KllrGpu.Cli.Output;
using KllrGpu.Cli.Parsing;

namespace KllrGpu.Cli.Commands;

internal sealed class PlotCommand : ToolCommand
{
    private readonly Argument<string[]> _files = new("RESULT") { Description = "Files from 'kllr fit --out X.json'." };
    private readonly PlotFlags _plot = new("figures");
    private readonly Flag _y = new("--y", "COL...", "The responses to draw. Default: all.", 1, Flag.Many);
    private readonly Flag _names = new(
        "--names", "TEXT...", "What the legend calls each result. Default: the names of the files.", 1, Flag.Many);

    public PlotCommand()
        : base(
            "plot", "Draw saved results again, or over one another, without their catalogs.",
            "kllr fit tests/data/simulated.csv --x x --y y1 --width 0.1 --out narrow.json",
            "kllr fit tests/data/simulated.csv --x x --y y1 --width 0.3 --out wide.json",
            "kllr plot narrow.json wide.json --names 'l = 0.1' 'l = 0.3' --plot figures --plot-format pdf")
    {
        Add(_files);
        AddAll([.. _plot.All, _y, _names]);
    }

    public override int Run(Arguments arguments, Terminal terminal, CancellationToken cancellation)
    {
        string[] files = arguments.Files(_files);
        string[]? names = arguments.Texts(_names) ?? DefaultNames(files), y = arguments.Texts(_y);
        if (names is not null && names.Length != files.Length)
        {
            throw new OptionException(
                _names.Name,
                $"There must be one name for each result, but there are {names.Length} for {files.Length}.");
        }

        Analysis[] analyses = Array.ConvertAll(files, Load);
        string[] responses = [.. analyses.SelectMany(analysis => analysis.Fits[0].Options.Y).Distinct()];
        if (y?.Except(responses).FirstOrDefault() is { } unknown)
        {
            throw new OptionException(
                _y.Name, $"'{unknown}' is none of the responses: {string.Join(", ", responses)}.");
        }

        IEnumerable<string> columns = analyses.SelectMany(one => PlotFlags.ColumnsOf(one.Fits[0].Options, one.Options));
        FigureFolder folder = _plot.Read(arguments, columns, files)!;
        folder.Options = folder.Options with { Names = names, Y = y };
        terminal.Say(folder.Write(analyses, cancellation));
        return 0;
    }

    /// <summary>The files' own names, or their paths where those are not enough to tell them apart.</summary>
    private static string[]? DefaultNames(string[] files)
    {
        string[] stems = Array.ConvertAll(files, file => Path.GetFileNameWithoutExtension(file));
        return files.Length == 1 ? null : stems.Distinct().Count() == files.Length ? stems : files;
    }

    private static Analysis Load(string file)
    {
        if (!File.Exists(file))
        {
            throw new CatalogException($"There is no file '{file}'.");
        }

        try
        {
            using FileStream stream = File.OpenRead(file);
            return Analysis.Load(stream);
        }
        catch (CatalogException error)
        {
            throw new CatalogException($"'{file}': {error.Message}", error);
        }
    }
}
