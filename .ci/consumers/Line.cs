using KllrGpu;

/// <summary>Rows on the line y = 2x + 1, which each program here fits through one installed package.</summary>
internal static class Line
{
    public static double[] X { get; } = [.. Enumerable.Range(0, 1000).Select(row => row / 1000.0)];

    public static double[] Y { get; } = [.. X.Select(x => 2 * x + 1)];

    public static Catalog Catalog => Catalog.FromColumns(Column.Of("x", X), Column.Of("y", Y));

    public static FitOptions Options { get; } = new() { X = ["x"], Y = ["y"], Bootstrap = 20 };

    /// <summary>Fits the rows, and returns the exit code.</summary>
    public static int Check(Catalog catalog) =>
        Kllr.Fit(catalog, Options).Slope("y").Values.All(slope => Math.Abs(slope - 2) < 1e-8) ? 0 : 1;
}
