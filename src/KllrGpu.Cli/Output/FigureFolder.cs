using KllrGpu.Catalogs.Runs;
using KllrGpu.Plots;

namespace KllrGpu.Cli.Output;

/// <summary>A folder of figures. It is made and checked before the work, so that none is wasted.</summary>
internal sealed class FigureFolder
{
    public const string Flag = "--plot";

    private readonly string _path;
    private readonly FigureFormat[] _formats;
    private readonly IReadOnlyList<string> _inputs;

    public FigureFolder(string path, FigureFormat[] formats, IReadOnlyList<string> inputs)
    {
        (_path, _formats, _inputs) = (path, formats, inputs);
        if (path.Length == 0 || File.Exists(path))
        {
            throw new OptionException(Flag, $"'{path}' is not a folder. The figures are several files.");
        }

        Directory.CreateDirectory(path);
        Open("summary", formats[0]);
    }

    /// <summary>Writes the figures, gives their warnings, and returns a line that names them.</summary>
    public string Write(IReadOnlyList<Figure> figures, Terminal terminal, CancellationToken cancellation)
    {
        foreach (string warning in figures.SelectMany(figure => figure.Warnings).Distinct())
        {
            terminal.Say($"warning: {warning}");
        }

        foreach (Figure figure in figures)
        {
            foreach (FigureFormat format in _formats)
            {
                cancellation.ThrowIfCancellationRequested();
                Open(figure.Name, format).Write(stream => figure.Save(stream, format));
            }
        }

        return $"figures in '{_path}': {string.Join(", ", figures.Select(figure => figure.Name))} "
            + $"({string.Join(", ", _formats.Select(format => Words.Of(format)))})";
    }

    private OutputFile Open(string name, FigureFormat format) =>
        new(Path.Join(_path, $"{name}.{Words.Of(format)}"), [], _inputs, Flag);
}
