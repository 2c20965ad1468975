namespace KllrGpu.Widths;

/// <summary>Where on a ladder bias first shows.</summary>
/// <param name="Place">The place at which the tension reaches its limit, or infinity if it never does.</param>
/// <param name="Growth">The natural logarithm of the factor by which the tension then grows from rung to rung.</param>
internal readonly record struct Onset(double Place, double Growth)
{
    /// <summary>This is ln 2^2.25, since a cubic's bias goes as width⁴ and its noise as 1/√width.</summary>
    private const double SmoothGrowth = 1.56;

    /// <summary>Even at a kink, the tension grows by about this.</summary>
    private const double LeastGrowth = 0.45;

    /// <summary>The growth is measured over this many rungs.</summary>
    private const double Span = 2;

    /// <summary>Noise does not give a tension of this many times the limit.</summary>
    private const double Unmistakable = 1.5;

    /// <summary>
    /// Finds the first run of rungs above the limit that is no fluke. Bias mostly lasts to the top of the ladder. That
    /// of fine detail fades again, so a run that ends must span two rungs and be unmistakable.
    /// </summary>
    /// <param name="tensions">The tension of each rung, of which the first has none.</param>
    /// <param name="limit">The tension that noise seldom gives.</param>
    public static Onset Of(double[] tensions, double limit)
    {
        int top = tensions.Length - 1;
        for (int first = 1; first <= top; first++)
        {
            double[] run = [.. tensions.Skip(first).TakeWhile(tension => tension > limit)];
            if (first + run.Length > top || run.SkipLast(1).Any(tension => tension > Unmistakable * limit))
            {
                double rise = tensions[first - 1] > 0 ? Math.Log(run[0] / tensions[first - 1]) : SmoothGrowth;
                double place = first - Math.Log(run[0] / limit) / rise, end = Math.Min(place + Span, top);
                double growth = end > first ? (LogTension(end) - Math.Log(limit)) / (end - place) : rise;
                return new Onset(place, Math.Min(double.MaxNumber(growth, LeastGrowth), SmoothGrowth));
            }
        }

        return new Onset(double.PositiveInfinity, SmoothGrowth);

        double LogTension(double place)
        {
            int below = Math.Min((int)place, top - 1);
            return double.Lerp(Math.Log(tensions[below]), Math.Log(tensions[below + 1]), place - below);
        }
    }

    /// <summary>The place at which the tension would be smaller by a factor, if it fell as it grows.</summary>
    public double Lowered(double factor) => Place - Math.Log(factor) / Growth;
}
