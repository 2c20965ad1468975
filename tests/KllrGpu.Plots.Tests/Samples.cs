namespace KllrGpu.Plots.Tests;

/// <summary>Small analyses of halos with masses from 13 to 15, in which gas rises with a slope of 1.2.</summary>
internal static class Samples
{
    public static readonly FitOptions Options = new()
    {
        X = ["mass"],
        Y = ["gas", "stars", "spin"],
        Bins = 9,
        Bootstrap = 40,
        Moments = true,
        Proxy = true,
    };

    public static readonly AnalysisOptions ForFigures = new() { Densities = true, Residuals = new() };

    public static Analysis Whole { get; } = Analyze(Options, ForFigures);

    public static Analysis ByEpoch { get; } = Analyze(Options, ForFigures with { Split = new Split("z") });

    /// <param name="options">Any response that is not gas, stars or spin is another name for gas.</param>
    /// <param name="analysis">What to add to the fit.</param>
    /// <param name="unit">Multiplies the gas.</param>
    public static Analysis Analyze(FitOptions options, AnalysisOptions? analysis = null, double unit = 1)
    {
        var random = new Random(1);
        double[] mass = [.. Enumerable.Range(0, 1500).Select(_ => 13 + 2 * random.NextDouble())];
        double[] gas = Array.ConvertAll(mass, m => unit * (1.2 * m - 4 + 0.1 * Noise()));
        Column[] columns =
        [
            Column.Of("mass", mass), Column.Of("gas", gas),
            Column.Of("stars", Array.ConvertAll(mass, m => 0.7 * m + 2 + 0.2 * Noise())),
            Column.Of("spin", Array.ConvertAll(mass, _ => Noise())),
            Column.Of("z", mass.Select((_, row) => row % 2).ToArray()),
            .. options.Y.Except(Options.Y).Select(name => Column.Of(name, gas)),
        ];
        return Kllr.Analyze(Catalog.FromColumns(columns), options, analysis);

        double Noise() => Enumerable.Range(0, 12).Sum(_ => random.NextDouble()) - 6;
    }

    public static byte[] Bytes(this Figure figure, FigureFormat format)
    {
        using var stream = new MemoryStream();
        figure.Save(stream, format);
        return stream.ToArray();
    }

    public static string[] LegendTexts(this Figure figure) =>
        [.. figure.Sheet.Legend.Select(entry => $"{entry.Label}")];
}
