namespace KllrGpu.Plots.Content;

/// <summary>Refuses options that do not suit the analyses of a figure.</summary>
internal static class FigureRules
{
    /// <summary>The quantities that have an axis in some figure.</summary>
    public static readonly Quantity[] Drawn =
    [
        Quantity.Mean, Quantity.Slope, Quantity.Scatter, Quantity.Skewness, Quantity.Kurtosis, Quantity.Covariance,
        Quantity.Correlation, Quantity.ProxyScatter,
    ];

    public static void Check(FigureOptions options, int analyses, string[] responses)
    {
        Require(analyses > 0, null, "A figure needs at least one analysis.");
        Require(options.Y is not [], nameof(options.Y), "A figure needs at least one response.");
        foreach (string y in options.Y ?? [])
        {
            Require(
                responses.Contains(y), nameof(options.Y),
                $"'{y}' is none of the responses: {string.Join(", ", responses)}.");
        }

        Require(
            options.Names is null || options.Names.Count == analyses, nameof(options.Names),
            $"There must be one name for each result, but there are {options.Names?.Count} for {analyses}.");
        foreach ((Quantity quantity, (double low, double high)) in options.Limits?.ToArray() ?? [])
        {
            Require(Drawn.Contains(quantity), nameof(options.Limits), $"No figure shows {quantity}.");
            Require(
                low < high && double.IsFinite(high - low), nameof(options.Limits),
                $"The limits of {quantity} must be finite and rise.");
        }
    }

    private static void Require(bool holds, string? option, string message)
    {
        if (!holds)
        {
            throw new OptionException(option, message);
        }
    }
}
