namespace KllrGpu.Plots;

/// <summary>How figures are labelled and arranged. Columns are named as in the fit.</summary>
/// <remarks>In a title, a label or a name, <c>_{…}</c> is a subscript and <c>^{…}</c> a superscript.</remarks>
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

    /// <summary>The ends of the vertical axis of a quantity, instead of those that suit the curves.</summary>
    public IReadOnlyDictionary<Quantity, (double Low, double High)>? Limits { get; init; }

    /// <summary>For the demo: the true value of a curve at a scale, or NaN. It is drawn in black.</summary>
    internal Func<Curve, double, double>? Truth { get; init; }
}
