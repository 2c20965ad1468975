using System.CommandLine;
using KllrGpu.Catalogs.Runs;
using KllrGpu.Cli.Output;
using KllrGpu.Cli.Parsing;
using KllrGpu.Plots;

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
        Analysis[] analyses = Array.ConvertAll(files, Load);
        FigureOptions look = _plot.Look(
            arguments, [.. analyses.Select(one => (one.Fits[0].Options, one.Options))], arguments.Texts(_y));
        IReadOnlyList<Figure> figures =
            Figures.All(analyses, look with { Names = arguments.Texts(_names) ?? DefaultNames(files) });
        terminal.Say(_plot.Folder(arguments, files).Write(figures, terminal, cancellation));
        return 0;
    }

    /// <summary>The files' own names, or their paths where those are not enough to tell them apart.</summary>
    private static string[]? DefaultNames(string[] files)
    {
        string[] stems = Array.ConvertAll(files, file => Path.GetFileNameWithoutExtension(file));

        // A backslash would start a command of LaTeX.
        return files.Length == 1 ? null
            : stems.Distinct().Count() == files.Length ? stems
            : Array.ConvertAll(files, file => file.Replace('\\', '/'));
    }

    private static Analysis Load(string file) =>
        !File.Exists(file) ? throw new CatalogException($"There is no file '{file}'.")
        : Input.StartsAsSummary(file) ? throw new OptionException(
            null, $"'{file}' is a summary, which has to be fitted. Draw it with 'kllr fit --plot DIR'.")
        : IsTable(file) ? throw new OptionException(
            null,
            $"'{file}' is not a result that 'kllr fit --out FILE.json' saved. To fit a catalog and draw it, run "
            + $"'kllr fit {file} --x COL --y COL --plot DIR'. A result that was written as CSV cannot be drawn.")
        : Input.Reading(file, Analysis.Load);

    /// <summary>A saved result may have any name, but starts with a brace. A pipe cannot be looked into.</summary>
    private static bool IsTable(string file)
    {
        if (file.EndsWith(".json", StringComparison.OrdinalIgnoreCase) || FileKinds.Of(file) != FileKind.Ordinary)
        {
            return false;
        }

        using StreamReader reader = File.OpenText(file);
        var start = new char[256];
        return start.AsSpan(0, reader.ReadBlock(start)).TrimStart() is [not '{', ..];
    }
}
