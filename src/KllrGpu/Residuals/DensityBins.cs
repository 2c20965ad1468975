using KllrGpu.Rows;
using MathNet.Numerics.Statistics;

namespace KllrGpu.Residuals;

/// <summary>The bins of a <see cref="Density"/>, set by the fits and the first rows to spare a pass.</summary>
internal sealed class DensityBins
{
    public const int Length = ScaleBins * YBins;

    private const int ScaleBins = 160;
    private const int YBins = 120;

    private readonly string _name;
    private readonly int _column;
    private readonly (double Low, double High) _scales;
    private readonly (double Low, double High) _values;

    public DensityBins(IReadOnlyList<FitResult> fits, RowBatch head, string name, int column)
    {
        (_name, _column) = (name, column);
        _scales = Around(fits[0].Scales);
        double[] scales = head[0].ToArray();
        double[] sample =
            [.. head[column].ToArray().Where((_, row) => scales[row] >= _scales.Low && scales[row] <= _scales.High)];
        double[] extremes = [sample.Quantile(0.002), sample.Quantile(0.998), .. fits.SelectMany(Envelope)];
        _values = Around([.. extremes.Where(double.IsFinite).DefaultIfEmpty()]);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Add(Span<double> counts, RowBatch rows)
    {
        ReadOnlySpan<double> scales = rows[0], values = rows[_column];
        double perScale = ScaleBins / (_scales.High - _scales.Low);
        double perValue = YBins / (_values.High - _values.Low);
        for (int row = 0; row < scales.Length; row++)
        {
            double across = (scales[row] - _scales.Low) * perScale;
            double up = (values[row] - _values.Low) * perValue;
            if (across >= 0 && across < ScaleBins && up >= 0 && up < YBins)
            {
                counts[double.ConvertToIntegerNative<int>(across) * YBins + double.ConvertToIntegerNative<int>(up)]++;
            }
        }
    }

    /// <param name="counts">The count of each bin.</param>
    /// <param name="subsets">The name and the rows of each subset, or null if the rows are too many to keep.</param>
    public Density Read(double[] counts, (string? Name, RowBatch Rows)[]? subsets) =>
        new(_name, _scales, _values, ScaleBins, counts) { Rows = subsets?.Select(RowsOf).ToArray() };

    /// <summary>Sorted, so that a result does not depend on how ranks shared the rows.</summary>
    private DensityRows RowsOf((string? Name, RowBatch Rows) subset)
    {
        (double Scale, double Y)[] rows = [.. subset.Rows[0].ToArray().Zip(subset.Rows[_column].ToArray()).Order()];
        return new(subset.Name, Array.ConvertAll(rows, row => row.Scale), Array.ConvertAll(rows, row => row.Y));
    }

    /// <summary>Four scatters to each side of the mean, wherever that is trusted.</summary>
    private IEnumerable<double> Envelope(FitResult fit)
    {
        Curve mean = fit.Mean(_name);
        Curve scatter = fit.Scatter(_name);
        for (int point = 0; point < fit.Scales.Count; point++)
        {
            if (mean.Statuses[point] is <= PointStatus.Sparse or PointStatus.Biased)
            {
                double reach = 4 * scatter.Values[point] / fit.Options.ScatterFactor;
                reach = double.IsNaN(reach) ? 0 : reach;
                yield return mean.Values[point] - reach;
                yield return mean.Values[point] + reach;
            }
        }
    }

    private static (double, double) Around(IReadOnlyList<double> values)
    {
        (double low, double high) = (values.Min(), values.Max());
        double margin = high > low ? 0.02 * high - 0.02 * low : Math.Max(0.5, 1e-6 * Math.Abs(low));
        return (low - margin, high + margin);
    }
}
