using ScottPlot;

namespace KllrGpu.Plots.Panels;

/// <summary>A line through points, with their band. It breaks at a point that is undefined.</summary>
internal sealed record Trace(IReadOnlyList<Knot> Knots, Color Color)
{
    /// <summary>Whether this is an estimate from the data, as opposed to a guide for the eye.</summary>
    public bool IsEstimate => Knots.Any(knot => knot.IsDefined && knot.Stroke < Stroke.Truth);

    /// <summary>Whether this is an outer quantile, which must not outweigh the median.</summary>
    public bool IsThin { get; init; }

    /// <summary>A function, sampled finely enough to look smooth.</summary>
    public static Trace Of(Func<double, double> function, Interval range, Color color, Stroke stroke)
    {
        const int Steps = 120;
        IEnumerable<double> places = Enumerable.Range(0, Steps + 1).Select(step => range.At((double)step / Steps));
        return new Trace([.. places.Select(x => new Knot(x, function(x), stroke))], color);
    }

    /// <summary>
    /// The unbroken parts, each of one stroke. A step takes the less trusted stroke of its two ends, and a point with
    /// no defined neighbour is a part by itself.
    /// </summary>
    public IEnumerable<(Stroke Stroke, Knot[] Knots)> Stretches()
    {
        for (int start = 0; start < Knots.Count; start++)
        {
            if (StepFrom(start) is { } stroke)
            {
                int end = start + 1;
                while (StepFrom(end) == stroke)
                {
                    end++;
                }

                yield return (stroke, [.. Knots.Skip(start).Take(end - start + 1)]);
                start = end - 1;
            }
            else if (Knots[start].IsDefined && StepFrom(start - 1) is null)
            {
                yield return (Knots[start].Stroke, [Knots[start]]);
            }
        }
    }

    /// <summary>The unbroken parts of the band, which may be undefined where the value is not.</summary>
    public IEnumerable<Knot[]> BandStretches() =>
        new Trace([.. Knots.Select(k => k with { Y = k.HasBand ? 0 : double.NaN, Stroke = Stroke.Solid })], Color)
            .Stretches().Select(part => part.Knots);

    private Stroke? StepFrom(int knot) =>
        knot >= 0 && knot + 1 < Knots.Count && Knots[knot].IsDefined && Knots[knot + 1].IsDefined
            ? (Stroke)Math.Max((int)Knots[knot].Stroke, (int)Knots[knot + 1].Stroke)
            : null;
}

/// <summary>A point of a trace.</summary>
internal readonly record struct Knot(
    double X, double Y, Stroke Stroke = Stroke.Solid, double Lower = double.NaN, double Upper = double.NaN)
{
    /// <summary>Why the stroke is not solid, for the legend.</summary>
    public PointStatus Status { get; init; }

    public bool IsDefined => double.IsFinite(X) && double.IsFinite(Y);

    public bool HasBand => double.IsFinite(Lower) && double.IsFinite(Upper);
}

/// <summary>How a line is drawn. The first three are for estimates, in order of falling trust.</summary>
internal enum Stroke
{
    Solid,
    Sparse,
    Extrapolated,
    Truth,
    Normal,
    Guide,
}
