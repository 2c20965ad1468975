using KllrGpu.Catalogs;
using KllrGpu.Plots;

namespace KllrGpu.Cli.Parsing;

/// <summary>The flag that overlays points from files. Each file is followed by its own settings.</summary>
internal sealed class PointsFlag
{
    public const string NotTheGrid = "The number of grid points is --bins.";

    private const int MostPoints = 100_000;

    private static readonly string[] Keys =
    [
        "x", "y", "x-err", "x-minus", "x-plus", "y-err", "y-minus", "y-plus", "panel", "response", "name", "color",
        "where", "table",
    ];

    public Flag Flag { get; } = new(
        "--points", "FILE KEY=VALUE...",
        "Points to overlay, as in obs.csv x=logM y=logGas y-err=dex 'name=X-ray clusters'. "
        + $"The keys are {string.Join(", ", Keys)}.", 1, Flag.Many);

    public IEnumerable<string> Files(Arguments arguments) =>
        Sets(arguments).SelectMany(set => CatalogFile.Expand([set.File]));

    /// <summary>By default a file's columns are named as those of the fit.</summary>
    public PointSet[] Read(Arguments arguments, string scale, string[] responses) =>
        [.. Sets(arguments).Select(set => Read(set.File, set.Settings, scale, responses))];

    private List<(string File, Dictionary<string, string> Settings)> Sets(Arguments arguments)
    {
        List<(string File, Dictionary<string, string> Settings)> sets = [];
        foreach (string word in arguments.Texts(Flag) ?? [])
        {
            if (word.Split('=', 2) is not [var key, var value] || Path.Exists(word))
            {
                bool isCount = word.All(char.IsAsciiDigit) && !Path.Exists(word);
                sets.Add(isCount ? throw Fault($"There is no file '{word}'. {NotTheGrid}") : (word, []));
            }
            else if (sets.Count == 0)
            {
                throw Fault($"Name the file first, and then its settings such as '{word}'.");
            }
            else
            {
                string known = Array.Find(Keys, one => Spelling.Bare(one) == Spelling.Bare(key))
                    ?? throw Fault($"'{word}' is no file, and '{key}' is none of {string.Join(", ", Keys)}.");
                sets[^1].Settings[known] = value;
            }
        }

        return sets;
    }

    private PointSet Read(string file, Dictionary<string, string> settings, string scale, string[] responses)
    {
        string? response = Setting("response")
            ?? (responses is [var only] ? only : Array.Find(responses, name => name == Setting("y")));
        string y = Setting("y") ?? response
            ?? throw Fault($"Say which response '{file}' holds, as in response={responses[0]}.");
        string[] columns = [Setting("x") ?? scale, y, .. ErrorsOf("x"), .. ErrorsOf("y")];
        double[][] values = Load(file, columns, new() { Where = Setting("where"), Table = Setting("table") });
        return new PointSet(values[0], values[1])
        {
            XErrors = ErrorsOf("x") is [] ? null : (values[2], values[3]),
            YErrors = ErrorsOf("y") is [] ? null : (values[^2], values[^1]),
            Name = Setting("name") ?? Path.GetFileNameWithoutExtension(file),
            Panel = Setting("panel") is { } panel ? PlotFlags.PanelOf(panel, Flag) : Quantity.Mean,
            Response = response,
            Color = Setting("color"),
        };

        string? Setting(string key) => settings.GetValueOrDefault(key);

        string[] ErrorsOf(string of) => (Setting($"{of}-err"), Setting($"{of}-minus"), Setting($"{of}-plus")) switch
        {
            (null, null, null) => [],
            ({ } both, null, null) => [both, both],
            (null, { } minus, { } plus) => [minus, plus],
            _ => throw Fault($"Give either {of}-err, or both {of}-minus and {of}-plus."),
        };
    }

    private double[][] Load(string file, string[] columns, CatalogOptions options)
    {
        try
        {
            Catalog catalog = CatalogFile.Open(file, options);
            bool isTooLong = options.Where is null && catalog.RowCount > MostPoints;
            return !isTooLong && catalog.Load(columns) is [{ Length: <= MostPoints }, ..] values
                ? values
                : throw Fault($"'{file}' has over {Words.Count(MostPoints, "row")}. Fit it, and overlay the result.");
        }
        catch (OptionException error) when (error.Option != Flag.Name)
        {
            throw Fault(error.Message + (error.Option is null ? " Name its columns as in x=COL y=COL." : ""));
        }
    }

    private OptionException Fault(string message) => new(Flag.Name, message);
}
