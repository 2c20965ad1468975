namespace KllrGpu.Results;

/// <summary>One response at a grid point. Its level is that of its line at the origins.</summary>
internal sealed record LineNode(double Scale, double[] Origins, double Scatter, double Level, double[] Slopes)
{
    /// <summary>How far the line rises from its origins to some regressors.</summary>
    public double RiseTo(double[] regressors) =>
        Slopes.Select((slope, a) => slope * (regressors[a] - Origins[a])).Sum();
}
