namespace KllrGpu.Tests;

/// <summary>Options for the columns of <see cref="Table.Sample"/>, and fits that stop with their test.</summary>
internal static class Fits
{
    public static FitOptions Plain { get; } = new() { X = ["x"], Y = ["y"], Bins = 5, Bootstrap = 0 };

    /// <summary>Every estimator at once.</summary>
    public static FitOptions Full { get; } = Plain with
    {
        X = ["x", "x2"],
        Y = ["y", "y2"],
        YErrors = ["err", null],
        Weight = "w",
        MomentOrder = 5,
    };

    public static FitResult Fit(this Catalog catalog, FitOptions options) =>
        Kllr.Fit(catalog, options, null, TestContext.Current.CancellationToken);

    public static Analysis Analyze(this Catalog catalog, FitOptions options, AnalysisOptions analysis) =>
        Kllr.Analyze(catalog, options, analysis, null, TestContext.Current.CancellationToken);
}
