namespace KllrGpu.Plots.Panels;

/// <summary>A stretch of an axis.</summary>
internal readonly record struct Interval(double Low, double High)
{
    public double Span => High - Low;

    /// <summary>The least interval that holds the finite values, or null if there are none.</summary>
    public static Interval? Around(IEnumerable<double> values) =>
        values.Where(double.IsFinite).ToArray() is [_, ..] finite ? new Interval(finite.Min(), finite.Max()) : null;

    public double At(double fraction) => Low + fraction * Span;

    public double FractionOf(double value) => (value - Low) / Span;

    public bool Holds(double value) => value >= Low && value <= High;

    public Interval With(Interval other) => new(Math.Min(Low, other.Low), Math.Max(High, other.High));

    /// <summary>With as much of another as at most doubles the span.</summary>
    public Interval Towards(Interval other) => With(new(Math.Max(other.Low, At(-0.5)), Math.Min(other.High, At(1.5))));

    /// <summary>Longer at each end by a fraction of the span.</summary>
    public Interval Padded(double fraction) => new(At(-fraction), At(1 + fraction));

    /// <summary>Widened about its middle to a span, and always to one in which doubles can place ticks.</summary>
    public Interval AtLeast(double span)
    {
        double middle = At(0.5), least = Math.Max(double.IsFinite(span) ? span : 0, 1e-12 * Math.Abs(middle));
        if (Span == 0 && !(span > 0))
        {
            least = middle == 0 ? 2 : 0.2 * Math.Abs(middle);
        }

        return Span >= least ? this : new Interval(middle - least / 2, middle + least / 2);
    }
}
