using MathNet.Numerics.Statistics;

namespace KllrGpu.Results;

/// <summary>The sup-t band: value ± c·std_error, with the c at which enough whole realizations lie inside it.</summary>
internal static class SimultaneousBand
{
    /// <summary>Widens pointwise bands so that they hold at all points together as often as each did alone.</summary>
    public static void Widen(Samples samples, Band[] bands, (double Lower, double Upper) percentiles)
    {
        int[] points = [.. Enumerable.Range(0, bands.Length)
            .Where(point => double.IsFinite(samples.Values[point]) && bands[point].StandardError > 0)];
        if (points.Length == 0)
        {
            return;
        }

        var farthest = new double[samples.Realizations[points[0]]!.Length];
        foreach (int point in points)
        {
            foreach (var (number, value) in samples.Realizations[point]!.Index())
            {
                double distance = Math.Abs(value - samples.Values[point]) / bands[point].StandardError;
                farthest[number] = double.MaxNumber(farthest[number], distance);
            }
        }

        double critical = ArrayStatistics.QuantileCustomInplace(
            farthest, (percentiles.Upper - percentiles.Lower) / 100, QuantileDefinition.R7);
        foreach (int point in points)
        {
            double reach = critical * bands[point].StandardError;
            bands[point] = bands[point] with
            {
                Lower = Math.Min(bands[point].Lower, samples.Values[point] - reach),
                Upper = Math.Max(bands[point].Upper, samples.Values[point] + reach),
            };
        }
    }
}
