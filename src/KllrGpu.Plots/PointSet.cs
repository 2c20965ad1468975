namespace KllrGpu.Plots;

/// <summary>
/// Points with error bars, such as observations. They are in the values that the fit's columns hold, so on an axis of
/// log10 values they are logarithms too. A point with a NaN is left out, and an error that is NaN has no bar.
/// </summary>
public sealed class PointSet
{
    /// <param name="x">The scale of each point.</param>
    /// <param name="y">The value of each point.</param>
    public PointSet(IReadOnlyList<double> x, IReadOnlyList<double> y)
    {
        ArgumentNullException.ThrowIfNull(x);
        ArgumentNullException.ThrowIfNull(y);
        (X, Y) = (x, y);
    }

    /// <summary>The scale of each point.</summary>
    public IReadOnlyList<double> X { get; }

    /// <summary>The value of each point.</summary>
    public IReadOnlyList<double> Y { get; }

    /// <summary>The length of each bar to the left and to the right. Signs are ignored.</summary>
    public (IReadOnlyList<double> Minus, IReadOnlyList<double> Plus)? XErrors { get; init; }

    /// <summary>The length of each bar downwards and upwards. Signs are ignored.</summary>
    public (IReadOnlyList<double> Minus, IReadOnlyList<double> Plus)? YErrors { get; init; }

    /// <summary>What the legend calls the points. Without a name they have no entry.</summary>
    public string? Name { get; init; }

    /// <summary>The panel to draw them in. Those of the mean are drawn over the quantiles too.</summary>
    public Quantity Panel { get; init; } = Quantity.Mean;

    /// <summary>The response whose panel that is. It is needed if the figure has several columns.</summary>
    public string? Response { get; init; }

    /// <summary>A name of CSS, or as in <c>#0072b2</c>. By default the points are black.</summary>
    public string? Color { get; init; }
}
