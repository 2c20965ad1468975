using System.CommandLine;
using System.Globalization;
using KllrGpu.Cli.Output;
using KllrGpu.Plots;
using KllrGpu.Plots.Content;

namespace KllrGpu.Cli.Parsing;

/// <summary>The flags that say where figures go and how they look.</summary>
/// <param name="defaultFolder">Where they go without <c>--plot</c>, or null if there are then none.</param>
internal sealed class PlotFlags(string? defaultFolder = null)
{
    private readonly Flag _folder = new(
        FigureFolder.Flag, "DIR",
        "The folder for every figure that applies." + (defaultFolder is null ? "" : $" Default: {defaultFolder}."));
    private readonly Flag _format = new("--plot-format", "png|svg|pdf...", "One or more. Default: png.", 1, 3);
    private readonly Flag _panels = new(
        "--panels", "QUANTITY...",
        "Draw only the summary, with any of mean, slope, scatter, skewness, kurtosis, quantiles and quantile_slope.",
        1, Flag.Many);
    private readonly Flag _size = new(
        "--size", "WIDTH [HEIGHT]", "Such as 3.3in or 85mm. A journal's are column and page.", 1, 2);
    private readonly Flag _fontSize = new("--font-size", "POINTS", "That of the axes' labels. Default: 10.");
    private readonly Flag _colors = new(
        "--colors", "COLOR...", "Those of the lines, such as black darkorange '#0072b2'.", 1, Flag.Many);
    private readonly Flag _label = new(
        "--label", "COL=TEXT...", @"What figures call a column or a quantity, such as 'M200=$M_{\rm 200c}$'.", 1,
        Flag.Many);
    private readonly Flag _log10 = new(
        "--log10", "COL...", "Columns that hold log10 values, whose axes show powers of ten.", 1, Flag.Many);
    private readonly Flag _title = new("--title", "TEXT", "A line above each figure.");
    private readonly Flag _subsetNames = new(
        "--subset-names", "TEXT...", "What the legend calls each subset, in order.", 1, Flag.Many);
    private readonly Flag _hideLegend = new(
        "--hide-legend", "PART...", "All of it, or any of names, band, status, rows, quantiles, points and reference.",
        0, Flag.Many);
    private readonly Option<bool> _overlay = Flag.Switch("--overlay", "Draw the responses in the same panels.");
    private readonly LimitsFlag _limits = new();
    private readonly PointsFlag _points = new();

    /// <summary>The flags that say where figures go.</summary>
    public Option[] Files => [_folder, _format];

    /// <summary>Those, and the flags that say what is drawn and how large.</summary>
    public Option[] Drawing => [.. Files, _panels, _overlay, _points.Flag, _limits.Flag, _size, _colors];

    public Option[] Texts => [_label, _log10, _title, _subsetNames, _hideLegend, _fontSize];

    public Option[] All => [.. Drawing, .. Texts];

    /// <summary>Whether <c>--plot</c> is given. Without it, the other flags are refused.</summary>
    public bool AreWanted(Arguments arguments) =>
        !arguments.Has(_folder) && All.FirstOrDefault(arguments.Has) is { } idle
            ? throw new OptionException(idle.Name, $"This is for figures, so it needs {_folder.Name} DIR." + (
                idle == _log10 ? " To fit a column's logarithm, name it as 'log10(COL)'."
                : idle == _points.Flag ? $" {PointsFlag.NotTheGrid}"
                : ""))
            : arguments.Has(_folder);

    /// <summary>The files that figures read, which no output may replace.</summary>
    public IEnumerable<string> Inputs(Arguments arguments) => _points.Files(arguments);

    /// <summary>Makes the folder. No figure may replace one of the <paramref name="inputs"/>.</summary>
    public FigureFolder Folder(Arguments arguments, IReadOnlyList<string> inputs) => new(
        arguments.Text(_folder) ?? defaultFolder!,
        [.. (arguments.Choices<FigureFormat>(_format) ?? [FigureFormat.Png]).Distinct()], inputs);

    /// <summary>How the figures of some analyses look, with only the responses <paramref name="y"/> if given.</summary>
    public FigureOptions Look(
        Arguments arguments, (FitOptions Fit, AnalysisOptions Analysis)[] analyses, string[]? y = null)
    {
        FitOptions[] fits = [.. analyses.Select(one => one.Fit)];
        string[] columns =
        [
            .. fits.SelectMany(fit => fit.X.Concat(fit.Y)),
            .. analyses.Select(one => one.Analysis.Split?.Column).OfType<string>(),
        ];
        Dictionary<string, string> labels = [];
        foreach ((string name, string text) in (arguments.Texts(_label) ?? []).Select(text => LabelOf(text, columns)))
        {
            labels[name] = text;
        }

        var look = new FigureOptions
        {
            Y = y,
            Title = arguments.Text(_title),
            Labels = labels,
            AxisLabels = FigureRules.Drawn.Where(one => labels.Keys.Except(columns).Contains(FigureRules.NameOf(one)))
                .ToDictionary(quantity => quantity, quantity => labels[FigureRules.NameOf(quantity)]),
            Log10 = arguments.Texts(_log10)?.Select(Known).ToArray(),
            Overlay = arguments.Has(_overlay),
            Panels = arguments.Texts(_panels)?.Select(name => PanelOf(name, _panels)).ToArray(),
            Size = arguments.Texts(_size) is [var width, .. var rest]
                ? (Inches(width), rest is [var height] ? Inches(height) : null)
                : null,
            FontSize = arguments.Number(_fontSize) ?? new FigureOptions().FontSize,
            Colors = arguments.Texts(_colors),
            SubsetNames = arguments.Texts(_subsetNames),
            HideLegend = arguments.Choices<LegendParts>(_hideLegend)?.DefaultIfEmpty(LegendParts.All)
                .Aggregate((all, part) => all | part) ?? LegendParts.None,
            Points = _points.Read(arguments, fits[0].X[0], y ?? [.. fits.SelectMany(fit => fit.Y).Distinct()]),
        };
        look = _limits.AddTo(look, arguments, fits);
        FigureRules.Check(look, fits);
        return look;

        string Known(string name) => columns.Contains(name) ? name : throw Unknown(_log10, name, "is none", columns);
    }

    /// <summary>The panel with a name, which may be in the plural.</summary>
    public static Quantity PanelOf(string name, Flag flag)
    {
        string[] names = Array.ConvertAll(FigureRules.OfOneResponse, FigureRules.NameOf);
        string typed = name.ToLowerInvariant();
        int place = Array.FindIndex(names, one => typed == one || typed == one + "s");
        return place >= 0
            ? FigureRules.OfOneResponse[place]
            : throw new OptionException(flag.Name, $"'{name}' is none of the panels: {string.Join(", ", names)}.");
    }

    /// <summary>Finds the column by its name, since an expression and a label may both hold an equals sign.</summary>
    private (string, string) LabelOf(string text, string[] columns) =>
        columns.Concat(FigureRules.Drawn.Select(FigureRules.NameOf))
            .Where(name => text.StartsWith(name + "=", StringComparison.Ordinal))
            .MaxBy(name => name.Length) is { } column
            ? (column, text[(column.Length + 1)..])
            : throw Unknown(_label, text, "is not COL=TEXT for a quantity such as scatter, or for any", columns);

    /// <summary>A bare number is refused, since journals state their widths in all of these units.</summary>
    private double Inches(string text)
    {
        string length = text.ToLowerInvariant() switch { "column" => "85mm", "page" => "175mm", var other => other };
        double perInch = length is [_, _, _, ..]
            ? length[^2..] switch { "in" => 1, "cm" => 2.54, "mm" => 25.4, "pt" => 72, _ => 0 }
            : 0;
        return perInch > 0 && double.TryParse(length[..^2], NumberStyles.Float, CultureInfo.InvariantCulture, out var n)
            ? n / perInch
            : throw new OptionException(
                _size.Name, $"'{text}' is not column, page, or a length such as 3.3in, 8.5cm, 85mm or 240pt.");
    }

    private static OptionException Unknown(Flag flag, string text, string fault, string[] columns) =>
        new(flag.Name, $"'{text}' {fault} of the columns in use: {string.Join(", ", columns.Distinct())}.");
}
