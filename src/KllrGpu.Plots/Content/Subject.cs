using KllrGpu.Plots.Panels;
using static System.FormattableString;

namespace KllrGpu.Plots.Content;

/// <summary>The analyses and options of a figure: which series it overlays, and how they fall into columns.</summary>
internal sealed class Subject
{
    private const int MostColumns = 4;

    /// <summary>As far beyond the grid as a density reaches, so that one fills its frame.</summary>
    private const double Margin = 0.02;

    private readonly (Analysis Analysis, FitResult Fit, Label[] Words)[] _fits;
    private readonly string[] _subsets;

    public Subject(IReadOnlyList<Analysis> analyses, FigureOptions? options)
    {
        ArgumentNullException.ThrowIfNull(analyses);
        Options = options ?? new FigureOptions();
        string[] fitted = [.. analyses.SelectMany(one => one.Fits).SelectMany(fit => fit.Options.Y).Distinct()];
        _subsets = [.. analyses.SelectMany(one => one.Fits).Select(fit => fit.Subset).OfType<string>().Distinct()];
        FigureRules.Check(Options, [.. analyses.Select(one => one.Fits[0].Options)]);
        FigureRules.CheckSubsets(Options, _subsets);
        Responses = [.. (Options.Y ?? fitted).Distinct()];
        Captions = new Captions(Options);
        bool mixedFactors = analyses.DistinctBy(one => one.Fits[0].Options.ScatterFactor).Count() > 1;
        _fits =
        [
            .. from one in analyses.Index()
               from fit in one.Item.Fits
               where fit.Options.Y.Any(Responses.Contains)
               select (one.Item, fit, Describe(one.Item, fit, NameOf(one.Index, analyses.Count), mixedFactors)),
        ];
        Interval grid = Interval.Around(Fits.SelectMany(fit => fit.Scales)) ?? default;
        grid = grid.AtLeast(grid.Span > 0 ? 0 : 4 * _fits[0].Fit.Widths[0]);
        IEnumerable<Marker> points = Overlays.All(Options).SelectMany(set => set.Points);
        Interval across = Options.ScaleLimits is var (low, high)
            ? new Interval(low, high).AtLeast(0)
            : Framing.With(grid.Padded(Margin), points.Select(point => (point.X, point.Across)));
        Scale = Captions.AxisOf(Fits.Select(fit => fit.Options.X[0]), across);
    }

    public FigureOptions Options { get; }

    public Captions Captions { get; }

    public IReadOnlyList<string> Responses { get; }

    public IEnumerable<FitResult> Fits => _fits.Select(one => one.Fit);

    /// <summary>The horizontal axis of every curve.</summary>
    public Axis Scale { get; }

    /// <summary>One series for each fit.</summary>
    public Series[] ByFit() => [.. _fits.Select((one, place) => new Series(
        one.Analysis, one.Fit, null, Label.Join(", ", one.Words), Palette.Of(place, _fits.Length, Options.Colors)))];

    /// <summary>One series for each fit and response, each in a colour of its own.</summary>
    /// <param name="responses">Null stands for all responses together.</param>
    public Series[] Overlaid(IReadOnlyList<string?> responses)
    {
        var lines = (from y in responses
                     from one in _fits
                     where y is null || one.Fit.Options.Y.Contains(y)
                     select (one.Analysis, one.Fit, one.Words, Y: y)).ToArray();
        return [.. lines.Select((line, place) => new Series(
            line.Analysis, line.Fit, line.Y,
            Label.Join(", ", [Captions.Symbol(line.Y), .. line.Words]),
            Palette.Of(place, lines.Length, Options.Colors)))];
    }

    /// <summary>The series of each column of panels.</summary>
    public Series[][] Columns() => Options.Overlay && Responses.Count > 1
        ? [Overlaid([.. Responses])]
        : [.. Responses.Select(y => ByFit().Where(one => one.Fit.Options.Y.Contains(y))
            .Select(one => one with { Y = y }).ToArray())];

    /// <summary>Sets columns of panels side by side, and starts below them again when there are many.</summary>
    public Figure Assemble(string name, IReadOnlyList<Panel[]> columns, IEnumerable<Series> series)
    {
        int blocks = (columns.Count + MostColumns - 1) / MostColumns, across = (columns.Count + blocks - 1) / blocks;
        Panel[][] rows =
        [
            .. from block in columns.Chunk(across)
               from row in Enumerable.Range(0, block[0].Length)
               select block.Select(column => column[row]).ToArray(),
        ];
        return Assemble(name, rows, across == 1 ? 250 : across == 2 ? 210 : 180, series);
    }

    public Figure Assemble(string name, Panel[][] rows, float panelWidth, IEnumerable<Series> series) =>
        new(name, new Sheet(rows, panelWidth)
        {
            Title = Options.Title is { } title ? Label.Parse(title) : null,
            Legend = [.. Legend.Of([.. series], [.. rows.SelectMany(row => row)], Options.HideLegend)],
            Size = Options.Size is var (width, height) ? ((float)(72 * width), (float?)(72 * height)) : null,
            Zoom = (float)(Options.FontSize / 10),
        });

    private Label? NameOf(int analysis, int analyses) => Options.Names is { } names
        ? Label.Parse(names[analysis])
        : analyses > 1 ? (Label)Invariant($"result {analysis + 1}") : null;

    /// <summary>What tells a fit from the others.</summary>
    private Label[] Describe(Analysis analysis, FitResult fit, Label? name, bool mixedFactors)
    {
        Label?[] words =
        [
            name,
            fit.Subset is not { } subset ? null
                : Options.SubsetNames is { } names ? Label.Parse(names[Array.IndexOf(_subsets, subset)])
                : Captions.Subset(subset, analysis, isText: fit.SubsetRange is null),
            analysis.Options.Sweep is [_, _, ..] ? (Label)Invariant($"width {fit.Widths[0]:G6}") : null,
            mixedFactors ? (Label)Invariant($"scatter × {fit.Options.ScatterFactor:G4}") : null,
        ];
        return [.. words.OfType<Label>()];
    }
}
