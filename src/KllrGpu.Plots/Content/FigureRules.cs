using KllrGpu.Plots.Panels;
using static System.FormattableString;

namespace KllrGpu.Plots.Content;

/// <summary>Refuses options that do not suit the analyses of a figure.</summary>
internal static class FigureRules
{
    /// <summary>The quantities that the summary can have as panels.</summary>
    public static readonly Quantity[] OfOneResponse =
    [
        Quantity.Mean, Quantity.Slope, Quantity.Scatter, Quantity.Skewness, Quantity.Kurtosis, Quantity.Quantile,
        Quantity.QuantileSlope,
    ];

    /// <summary>The quantities that have an axis in some figure.</summary>
    public static readonly Quantity[] Drawn =
        [.. OfOneResponse.Select(AxisOf).Distinct(), Quantity.Covariance, Quantity.Correlation, Quantity.ProxyScatter];

    private const double MostInches = 100;

    /// <summary>No logarithm of a double is greater.</summary>
    private const double MostPower = 309;

    /// <summary>Quantiles share the mean's axis, which is the response's own, with its limits and its points.</summary>
    public static Quantity AxisOf(Quantity panel) => panel == Quantity.Quantile ? Quantity.Mean : panel;

    /// <summary>A quantity as the tool names it.</summary>
    public static string NameOf(Quantity quantity) => Words.Joined(quantity.ToString(), '_');

    /// <summary>All that can be checked from the options of the analyses, and so before they are made.</summary>
    public static void Check(FigureOptions options, IReadOnlyList<FitOptions> analyses)
    {
        Require(analyses.Count > 0, null, "A figure needs at least one analysis.");
        Require(options.Y is not [], nameof(options.Y), "A figure needs at least one response.");
        string[] fitted = [.. analyses.SelectMany(one => one.Y).Distinct()];
        Array.ForEach([.. options.Y ?? []], y => RequireResponse(y, fitted, nameof(options.Y)));
        Require(
            options.Names is null || options.Names.Count == analyses.Count, nameof(options.Names),
            $"There must be one name for each result, but there are {options.Names?.Count} for {analyses.Count}.");
        CheckLook(options);
        CheckLimits(options, analyses[0].X[0], fitted);

        Require(options.Panels is not [], nameof(options.Panels), "A figure needs at least one panel.");
        Array.ForEach([.. options.Panels ?? []], panel => RequireMeasured(panel, analyses, nameof(options.Panels)));
        foreach (PointSet set in options.Points ?? [])
        {
            RequireMeasured(set.Panel, analyses, nameof(options.Points));
            CheckPoints(set, options, [.. (options.Y ?? fitted).Distinct()]);
        }
    }

    public static void CheckSubsets(FigureOptions options, string[] subsets) => Require(
        options.SubsetNames is null || options.SubsetNames.Count == subsets.Length, nameof(options.SubsetNames),
        $"There must be one name for each subset, but there are {options.SubsetNames?.Count} for {subsets.Length}"
        + (subsets.Length is 0 or > 12 ? "." : $": '{string.Join("', '", subsets)}'."));

    private static void CheckLook(FigureOptions options)
    {
        Require(options.FontSize is >= 4 and <= 72, nameof(options.FontSize), "It must be from 4 to 72 points.");
        Require(
            options.Size is null or { Width: >= 1 and <= MostInches, Height: null or (>= 1 and <= MostInches) },
            nameof(options.Size),
            Invariant($"A figure's width and height must each be from 1 to {MostInches} inches."));
        Require(options.Colors is not [], nameof(options.Colors), "Give at least one colour.");
        Array.ForEach([.. options.Colors ?? []], name => RequireColor(name, nameof(options.Colors)));
        foreach (Quantity quantity in options.AxisLabels?.Keys ?? [])
        {
            Require(Drawn.Contains(quantity), nameof(options.AxisLabels), $"No figure has an axis of {quantity}.");
        }
    }

    private static void CheckLimits(FigureOptions options, string scale, string[] responses)
    {
        var captions = new Captions(options);
        foreach ((Quantity quantity, (double, double) ends) in options.Limits?.ToArray() ?? [])
        {
            Require(Drawn.Contains(quantity), nameof(options.Limits), $"No figure has an axis of {quantity}.");
            RequireRising(ends, $"{quantity}", isLog10: false, nameof(options.Limits));
        }

        foreach (((Quantity quantity, string y), (double, double) ends) in options.ResponseLimits?.ToArray() ?? [])
        {
            const string Option = nameof(options.ResponseLimits);
            Require(
                OfOneResponse.Intersect(Drawn).Contains(quantity), Option,
                $"No response has its own axis of {NameOf(quantity)}.");
            RequireResponse(y, responses, Option);
            RequireRising(ends, $"'{y}'", quantity == Quantity.Mean && captions.IsLog10(y), Option);
        }

        if (options.ScaleLimits is { } across)
        {
            RequireRising(across, $"'{scale}'", captions.IsLog10(scale), nameof(options.ScaleLimits));
        }
    }

    private static void CheckPoints(PointSet set, FigureOptions options, string[] responses)
    {
        const string Option = nameof(options.Points);
        IReadOnlyList<double>?[] lists =
            [set.Y, set.XErrors?.Minus, set.XErrors?.Plus, set.YErrors?.Minus, set.YErrors?.Plus];
        Require(
            lists.All(list => list is null || list.Count == set.X.Count), Option,
            "The values and errors of a set of points must be equally many.");
        Require(
            options.Panels?.Select(AxisOf).Contains(AxisOf(set.Panel)) != false, Option,
            $"The points belong in the panel of the {NameOf(set.Panel)}, which the figure does not have.");
        Require(
            set.Response is not null || responses.Length == 1 || options.Overlay, Option,
            $"Say which response the points are of: {string.Join(", ", responses)}.");
        RequireResponse(set.Response ?? responses[0], responses, Option);
        RequireColor(set.Color ?? "black", Option);
    }

    private static void RequireMeasured(Quantity panel, IReadOnlyList<FitOptions> analyses, string option)
    {
        Require(
            OfOneResponse.Contains(panel), option,
            $"{NameOf(panel)} is none of the panels: {string.Join(", ", OfOneResponse.Select(NameOf))}.");
        Require(
            panel is not (Quantity.Skewness or Quantity.Kurtosis) || analyses.Any(one => one.Moments), option,
            $"The panel of the {NameOf(panel)} needs a fit with moments.");
        Require(
            panel is not (Quantity.Quantile or Quantity.QuantileSlope) || analyses.Any(one => one.Quantiles is [_, ..]),
            option, $"The panel of the {NameOf(panel)} needs a fit with quantiles.");
    }

    private static void RequireRising((double Low, double High) ends, string name, bool isLog10, string option)
    {
        Require(
            ends.Low < ends.High && double.IsFinite(ends.High - ends.Low), option,
            $"The limits of {name} must be finite and rise.");
        Require(
            !isLog10 || ends.High < MostPower, option,
            $"{name} holds logarithms, so its limits are logarithms too, such as 12 for 1e12.");
    }

    private static void RequireResponse(string y, string[] responses, string option) =>
        Require(responses.Contains(y), option, $"'{y}' is none of the responses: {string.Join(", ", responses)}.");

    private static void RequireColor(string name, string option) => Require(
        Palette.Parse(name) is not null, option, $"'{name}' is not a colour such as darkorange or #0072b2.");

    private static void Require(bool holds, string? option, string message)
    {
        if (!holds)
        {
            throw new OptionException(option, message);
        }
    }
}
