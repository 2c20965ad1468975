namespace KllrGpu.Quantiles;

/// <summary>The level line from which a quantile's is sought.</summary>
/// <param name="Level">Roughly that quantile of all the window's responses.</param>
/// <param name="Spread">The typical distance from it of the responses that differ from it.</param>
/// <param name="Farthest">The greatest such distance.</param>
internal readonly record struct StartingLine(double Level, double Spread, double Farthest)
{
    private const int Picks = 251;

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static StartingLine For(WindowTiles window, double probability)
    {
        (double[] weights, double[] responses) = (window.Columns.Weights, window.Columns.Responses);
        var picked = new List<double>();
        (double weight, double low, double high) = (0, responses[0], responses[0]);
        for (int i = 0; i < window.Count; i++)
        {
            (low, high) = (double.MinNative(low, responses[i]), double.MaxNative(high, responses[i]));
            for (weight += Picks * weights[i]; weight > picked.Count + 0.5;)
            {
                picked.Add(responses[i]);
            }
        }

        picked.Sort();
        double level = picked[(int)(probability * picked.Count)], farthest = Math.Max(high - level, level - low);
        double[] distances = [.. picked.Select(y => Math.Abs(y - level)).Where(distance => distance > 0).Order()];
        farthest = farthest > 0 ? farthest : 1;
        return new(level, distances is [] ? farthest : distances[distances.Length / 2], farthest);
    }
}
