using KllrGpu.Plots.Content;

namespace KllrGpu.Plots;

/// <summary>The figures of an analysis. Each overlays the subsets and widths of all the analyses given.</summary>
/// <remarks>
/// Each method throws an <see cref="OptionException"/> if the options do not suit the analyses, or if no analysis has
/// what the figure shows.
/// </remarks>
/// <example><c>Figures.Summary([analysis]).Save("summary.pdf");</c></example>
public static class Figures
{
    private static readonly Func<Subject, Figure?>[] Kinds =
    [
        SummaryFigure.Of, SummaryFigure.Quantiles, SummaryFigure.Moments, TriangleFigure.Covariance,
        TriangleFigure.Correlation, ResidualsFigure.Of, ProxyFigure.Of,
    ];

    /// <summary>Every figure for which the analyses have the numbers, or just a summary of chosen panels.</summary>
    public static IReadOnlyList<Figure> All(IReadOnlyList<Analysis> analyses, FigureOptions? options = null) =>
        options?.Panels is null
            ? [.. Kinds.Select(kind => kind(new Subject(analyses, options))).OfType<Figure>()]
            : [Summary(analyses, options)];

    /// <summary>
    /// The mean, over any <see cref="Analysis.Densities"/>, then each slope, then the scatter, or else the
    /// <see cref="FigureOptions.Panels"/>.
    /// </summary>
    public static Figure Summary(IReadOnlyList<Analysis> analyses, FigureOptions? options = null) =>
        SummaryFigure.Of(new Subject(analyses, options));

    /// <summary>The median and the range of the population, over any <see cref="Analysis.Densities"/>.</summary>
    public static Figure Quantiles(IReadOnlyList<Analysis> analyses, FigureOptions? options = null) =>
        SummaryFigure.Quantiles(new Subject(analyses, options)) ?? throw Needs("FitOptions.Quantiles");

    /// <summary>The skewness and the kurtosis, beside those of a normal distribution.</summary>
    public static Figure Moments(IReadOnlyList<Analysis> analyses, FigureOptions? options = null) =>
        SummaryFigure.Moments(new Subject(analyses, options)) ?? throw Needs("FitOptions.Moments");

    /// <summary>The covariance of each pair of responses, in a triangle with scatter² on its diagonal.</summary>
    public static Figure Covariance(IReadOnlyList<Analysis> analyses, FigureOptions? options = null) =>
        TriangleFigure.Covariance(new Subject(analyses, options)) ?? throw Needs("two or more responses");

    /// <summary>A triangle of the correlation of each pair of responses.</summary>
    public static Figure Correlation(IReadOnlyList<Analysis> analyses, FigureOptions? options = null) =>
        TriangleFigure.Correlation(new Subject(analyses, options)) ?? throw Needs("two or more responses");

    /// <summary>The histogram of the normalized residuals, over their Q-Q plot.</summary>
    public static Figure Residuals(IReadOnlyList<Analysis> analyses, FigureOptions? options = null) =>
        ResidualsFigure.Of(new Subject(analyses, options)) ?? throw Needs("AnalysisOptions.Residuals");

    /// <summary>The scatter in the scale at a fixed value of each response, and of all of them together.</summary>
    public static Figure Proxy(IReadOnlyList<Analysis> analyses, FigureOptions? options = null) =>
        ProxyFigure.Of(new Subject(analyses, options)) ?? throw Needs("FitOptions.Proxy");

    private static OptionException Needs(string what) => new(null, $"This figure needs an analysis made with {what}.");
}
