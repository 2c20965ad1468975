namespace KllrGpu.Tests;

/// <summary>The documented tolerance. NaN equals only NaN.</summary>
internal static class Tolerance
{
    public static double For(string quantity) => quantity switch
    {
        "moment_2" => 1e-8,
        "skewness" or "kurtosis" => 1e-6,
        _ => quantity.StartsWith("moment_", StringComparison.Ordinal) ? 1e-6 : 1e-8,
    };

    public static bool Holds(double want, double got, double tolerance = 1e-8) =>
        double.IsNaN(want) ? double.IsNaN(got) : Math.Abs(got - want) <= tolerance * Math.Max(Math.Abs(want), 0.01);

    public static void Close(double want, double got, double tolerance = 1e-8, string what = "")
    {
        if (!Holds(want, got, tolerance))
        {
            Assert.Fail($"{what}: wanted {want:R}, got {got:R}");
        }
    }

    public static void Close(
        IReadOnlyList<double> want, IReadOnlyList<double> got, double tolerance = 1e-8, string what = "")
    {
        Assert.Equal(want.Count, got.Count);
        for (int point = 0; point < want.Count; point++)
        {
            Close(want[point], got[point], tolerance, $"{what} at point {point}");
        }
    }

    /// <summary>Values and statuses.</summary>
    public static void SameValues(FitResult want, FitResult got, string what = "")
    {
        Assert.Equal(want.Curves.Count, got.Curves.Count);
        foreach (var (a, b) in want.Curves.Zip(got.Curves))
        {
            Close(a.Values, b.Values, For(a.Name), $"{what} {a.Name}({a.Y}, {a.Other})");
            Assert.Equal(a.Statuses, b.Statuses);
        }
    }

    /// <summary>Values, statuses, bands and every realization.</summary>
    public static void Same(FitResult want, FitResult got, string what = "")
    {
        SameValues(want, got, what);
        foreach (var (a, b) in want.Curves.Zip(got.Curves))
        {
            string name = $"{what} {a.Name}({a.Y}, {a.Other})";
            for (int number = 0; number < want.Options.Bootstrap; number++)
            {
                Close(a.Realization(number), b.Realization(number), For(a.Name), $"{name} in realization {number}");
            }

            Close(a.Lower, b.Lower, For(a.Name), $"{name} lower");
            Close(a.Upper, b.Upper, For(a.Name), $"{name} upper");
        }
    }
}
