using ScottPlot;

namespace KllrGpu.Plots.Panels;

/// <summary>All that a figure shows, before it is laid out. Lengths are in points, of which 72 make an inch.</summary>
/// <param name="Rows">The panels, from the top left. A row may stop short.</param>
/// <param name="PanelWidth">The width of every panel's frame.</param>
internal sealed record Sheet(IReadOnlyList<IReadOnlyList<Panel>> Rows, float PanelWidth)
{
    public Label? Title { get; init; }

    public IReadOnlyList<LegendEntry> Legend { get; init; } = [];

    public IEnumerable<Panel> Panels => Rows.SelectMany(row => row);
}

/// <summary>One frame and what is in it.</summary>
internal sealed record Panel(Axis X, Axis Y, float Height)
{
    public Label? Title { get; init; }

    public IReadOnlyList<Shading> Shadings { get; init; } = [];

    /// <summary>From the back to the front. All bands lie behind all lines.</summary>
    public IReadOnlyList<Trace> Traces { get; init; } = [];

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
internal sealed record Shading(Density Density, Color Color, double Most);

internal sealed record LegendEntry(Label Label, Color Color, Swatch Swatch, Stroke Stroke = Stroke.Solid);

internal enum Swatch
{
    Line,
    Band,
    Shades,
}
