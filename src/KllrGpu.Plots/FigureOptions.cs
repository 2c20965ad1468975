namespace KllrGpu.Plots;

/// <summary>How figures are labelled and arranged. Columns are named as in the fit.</summary>
/// <remarks>
/// A title, a label or a name may hold LaTeX between dollar signs. Outside them too, <c>_{…}</c> is a subscript and
/// <c>^{…}</c> a superscript. Limits are in the values that a column holds, even where its ticks show powers of ten.
/// </remarks>
public sealed record FigureOptions
{
    /// <summary>A line above the figure.</summary>
    public string? Title { get; init; }

    /// <summary>What to call columns, such as <c>M_{200c} [M_{☉}]</c>. The others keep their names.</summary>
    public IReadOnlyDictionary<string, string>? Labels { get; init; }

    /// <summary>
    /// The columns that hold log10 values, whose axes show powers of ten. <c>log10(…)</c> need not be listed.
    /// </summary>
    public IReadOnlyCollection<string>? Log10 { get; init; }

    /// <summary>What the legend calls each analysis. By default, several are numbered.</summary>
    public IReadOnlyList<string>? Names { get; init; }

    /// <summary>The responses to draw, in order. By default all.</summary>
    public IReadOnlyList<string>? Y { get; init; }

    /// <summary>Whether the responses share their panels, instead of having a column each.</summary>
    public bool Overlay { get; init; }

    /// <summary>
    /// The ends of the vertical axis of a quantity, instead of those that suit the curves. Quantiles take the mean's.
    /// </summary>
    public IReadOnlyDictionary<Quantity, (double Low, double High)>? Limits { get; init; }

    /// <summary>The same for one response alone. It overrides <see cref="Limits"/>.</summary>
    public IReadOnlyDictionary<(Quantity Quantity, string Y), (double Low, double High)>? ResponseLimits { get; init; }

    /// <summary>The ends of the scale's axis, instead of those of the grid.</summary>
    public (double Low, double High)? ScaleLimits { get; init; }

    /// <summary>
    /// The rows of the summary, from the top. With these, <see cref="Figures.All"/> gives the summary alone. By default
    /// they are the mean, the slope and the scatter.
    /// </summary>
    public IReadOnlyList<Quantity>? Panels { get; init; }

    /// <summary>What to call the vertical axis of a quantity, such as <c>$\sigma_{\ln M}$</c>.</summary>
    public IReadOnlyDictionary<Quantity, string>? AxisLabels { get; init; }

    /// <summary>The size of the whole figure, in inches. Without a height, the panels keep their shape.</summary>
    public (double Width, double? Height)? Size { get; init; }

    /// <summary>The size of the axes' labels, in points. Other text, lines and marks keep in proportion.</summary>
    public double FontSize { get; init; } = 10;

    /// <summary>
    /// The colours of the lines, as names of CSS or as in <c>#0072b2</c>. More lines than colours go along a ramp
    /// through them.
    /// </summary>
    public IReadOnlyList<string>? Colors { get; init; }

    /// <summary>What the legend calls each subset, in the order in which the analyses have them.</summary>
    public IReadOnlyList<string>? SubsetNames { get; init; }

    /// <summary>What the legend leaves out.</summary>
    public LegendParts HideLegend { get; init; }

    /// <summary>Points with error bars, such as observations, to draw over the curves.</summary>
    public IReadOnlyList<PointSet>? Points { get; init; }

    /// <summary>For the demo: the true value of a curve at a scale, or NaN. It is drawn in black.</summary>
    internal Func<Curve, double, double>? Truth { get; init; }
}
