using MathNet.Numerics.Statistics;

namespace KllrGpu.Quantiles;

/// <summary>The level line from which a quantile's is sought.</summary>
/// <param name="Level">Roughly that quantile of all the window's responses.</param>
/// <param name="Spread">The typical distance from it of the responses that differ from it.</param>
/// <param name="Farthest">The greatest such distance.</param>
internal readonly record struct StartingLine(double Level, double Spread, double Farthest)
{
    public static StartingLine For(WindowTiles window, double probability)
    {
        double level = window.Typical[(int)(probability * window.Typical.Length)];
        double farthest = Math.Max(window.Responses.High - level, level - window.Responses.Low);
        farthest = farthest > 0 ? farthest : 1;
        double[] distances = Array.FindAll(Array.ConvertAll(window.Typical, y => Math.Abs(y - level)), gap => gap > 0);
        return new(level, distances is [] ? farthest : ArrayStatistics.MedianInplace(distances), farthest);
    }
}
