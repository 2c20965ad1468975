using ScottPlot;

namespace KllrGpu.Plots.Panels;

/// <summary>All that a figure shows, before it is laid out. Lengths are in points, of which 72 make an inch.</summary>
/// <param name="Rows">The panels, from the top left. A row may stop short.</param>
/// <param name="PanelWidth">The width of every panel's frame.</param>
internal sealed record Sheet(IReadOnlyList<IReadOnlyList<Panel>> Rows, float PanelWidth)
{
    public Label? Title { get; init; }

    public IReadOnlyList<LegendEntry> Legend { get; init; } = [];

    /// <summary>The size that the whole page must have in print.</summary>
    public (float Width, float? Height)? Size { get; init; }

    /// <summary>How much larger than usual text, lines and marks are in print.</summary>
    public float Zoom { get; init; } = 1;

    public IEnumerable<Panel> Panels => Rows.SelectMany(row => row);
}

/// <summary>One frame and what is in it.</summary>
internal sealed record Panel(Axis X, Axis Y, float Height)
{
    public Label? Title { get; init; }

    public IReadOnlyList<Shading> Shadings { get; init; } = [];

    /// <summary>From the back to the front. All bands lie behind all lines.</summary>
    public IReadOnlyList<Trace> Traces { get; init; } = [];

    /// <summary>Whether the curves are quantiles, which the legend then explains.</summary>
    public bool HasQuantiles { get; init; }

    /// <summary>The ranges of populations, which lie behind all bands.</summary>
    public IReadOnlyList<Hatching> Hatchings { get; init; } = [];

    /// <summary>Points with error bars, which lie over all lines.</summary>
    public IReadOnlyList<Markers> Markers { get; init; } = [];

    /// <summary>Lines of text in the top left corner.</summary>
    public IReadOnlyList<Label> Notes { get; init; } = [];
}

/// <summary>One side of a panel.</summary>
internal sealed record Axis(Interval Range, params IReadOnlyList<Label> Lines)
{
    /// <summary>Whether the values are log10 of what the ticks show.</summary>
    public bool IsLog10 { get; init; }

    /// <summary>False where a neighbour shows the numbers for both panels.</summary>
    public bool IsNumbered { get; init; } = true;

    public Axis Shared() => this with { Lines = [], IsNumbered = false };
}

/// <summary>The density of rows.</summary>
/// <param name="Density">The counts.</param>
/// <param name="Color">The colour of a full bin.</param>
/// <param name="Most">The count of a full bin, which is the same throughout a figure.</param>
internal sealed record Shading(Density Density, Color Color, double Most)
{
    /// <summary>The rows of a small catalog, which are drawn instead of its counts.</summary>
    public IReadOnlyList<(DensityRows Rows, Color Color)>? Dots { get; init; }
}

/// <summary>The area between two quantiles. It is hatched, so that nobody takes it for a band of uncertainty.</summary>
/// <param name="Edges">The two quantiles at each point, as the ends of its band.</param>
/// <param name="Turn">Which of several it is. Each leans another way.</param>
internal sealed record Hatching(Trace Edges, int Turn);

/// <summary>A set of points with error bars.</summary>
/// <param name="Name">What the legend calls them.</param>
/// <param name="Points">Their places.</param>
/// <param name="Color">Their colour.</param>
/// <param name="Turn">Which of several sets it is. Each has another shape.</param>
internal sealed record Markers(Label Name, IReadOnlyList<Marker> Points, Color Color, int Turn);

/// <summary>A point, and the ends of its two bars.</summary>
internal readonly record struct Marker(double X, double Y, Interval Across, Interval Up);

internal sealed record LegendEntry(Label Label, Color Color, Swatch Swatch, Stroke Stroke = Stroke.Solid)
{
    /// <summary>For markers, which of their shapes to show.</summary>
    public int Turn { get; init; }
}

internal enum Swatch
{
    Line,
    Band,
    Shades,
    Dots,
    ThinLine,
    Hatching,
    Marker,
}
