using KllrGpu.Results;
using MathNet.Numerics.Statistics;

namespace KllrGpu.Fitting;

/// <summary>The values and the bands of one curve, gathered a few points at a time.</summary>
internal sealed class CurveBands(FitOptions options, Quantity quantity)
{
    private readonly List<Band> _bands = [];

    /// <summary>For a simultaneous band: the most standard errors by which each realization leaves the curve.</summary>
    private readonly double[] _farthest = new double[options.Simultaneous ? options.Bootstrap : 0];

    public List<double> Values { get; } = [];

    /// <summary>The realizations of each point, unless the options drop them.</summary>
    public List<double[]?>? Realizations { get; } = options.DropsRealizations ? null : [];

    public void Add(Samples samples)
    {
        var scratch = new double[options.Bootstrap];
        foreach ((double value, double[]? realizations) in samples.Values.Zip(samples.Realizations))
        {
            Band band = Band.Of(realizations, options.Percentiles, scratch);
            band = options.Debias && quantity == Quantity.Scatter
                ? SkewedBand.Correct(band, value, realizations, options.Percentiles.Upper)
                : band;
            for (int number = 0; number < _farthest.Length && Varies(value, band); number++)
            {
                double distance = Math.Abs(realizations![number] - value) / band.StandardError;
                _farthest[number] = double.MaxNumber(_farthest[number], distance);
            }

            _bands.Add(band);
            Values.Add(value);
            Realizations?.Add(realizations);
        }
    }

    /// <summary>The curve, once every point has been added, with the status that a function gives each.</summary>
    public Curve Finish(CurveKey key, Func<int, Band, PointStatus> statusOf)
    {
        Band[] bands = Bands();
        return new Curve(key, options, Realizations?.ToArray())
        {
            Values = Values.ToArray(),
            StandardErrors = Array.ConvertAll(bands, band => band.StandardError),
            Lower = Array.ConvertAll(bands, band => band.Lower),
            Upper = Array.ConvertAll(bands, band => band.Upper),
            Statuses = bands.Select((band, point) => statusOf(point, band)).ToArray(),
        };
    }

    /// <summary>
    /// The band of each point. A simultaneous one is the sup-t band: value ± c·std_error, with the c at which whole
    /// realizations lie inside it as often as they do at one point alone. It is never narrower than the pointwise one.
    /// </summary>
    public Band[] Bands()
    {
        if (!options.Simultaneous)
        {
            return [.. _bands];
        }

        double share = (options.Percentiles.Upper - options.Percentiles.Lower) / 100;
        double critical = ArrayStatistics.QuantileCustomInplace(_farthest, share, QuantileDefinition.R7);
        return [.. Values.Zip(_bands, (value, band) => !Varies(value, band) ? band : band with
        {
            Lower = Math.Min(band.Lower, value - critical * band.StandardError),
            Upper = Math.Max(band.Upper, value + critical * band.StandardError),
        })];
    }

    private static bool Varies(double value, Band band) => double.IsFinite(value) && band.StandardError > 0;
}
