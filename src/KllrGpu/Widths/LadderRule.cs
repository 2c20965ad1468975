using KllrGpu.Fitting;
using KllrGpu.Results;

namespace KllrGpu.Widths;

/// <summary>
/// Chooses each point's width from its ladder, after Lepski. Bias shows at the width where a fit first disagrees with
/// narrower ones. The rate at which it grows from there tells how far back it is lost in the noise. Widths are counted
/// here by their places on the ladder.
/// </summary>
/// <param name="rungs">The widths of the ladder.</param>
/// <param name="curves">The curves that were compared.</param>
/// <param name="least">The narrowest width that a stored summary serves, or 0.</param>
/// <param name="cap">The widest that the user allows.</param>
internal sealed class LadderRule(Rungs rungs, IReadOnlyList<CurveKey> curves, double least, double cap)
{
    /// <summary>The width is the one at which bias would give this tension, a little less than noise does.</summary>
    private const double WantedTension = 0.85;

    /// <summary>A bias that no rung shows may still matter near the top of the ladder, so no place is higher.</summary>
    private const double HighestPlace = 7.8;

    /// <summary>Places are averaged along the grid with a Gaussian of this many widths.</summary>
    private const double PooledWidths = 2;

    /// <summary>Within this many rungs of where bias shows, it is about as large as the band.</summary>
    private const double LeastStepsBack = 0.8;

    /// <summary>A window keeps this n_kish, since a scatter at the point is too skewed with less.</summary>
    private const double LeastRows = 100;

    /// <summary>Widths change by at most this much per unit of the scale, so no window reaches a sharp bend.</summary>
    private const double MostRate = 0.3;

    /// <summary>The highest rung at which a kink may first show.</summary>
    private const int HighestKink = 4;

    /// <summary>The tension that noise seldom gives a mean, a slope and a scatter at any rung.</summary>
    private const double UsualLimit = 3.9;

    /// <summary>More curves give noise more chances.</summary>
    private readonly double _limit = Math.Sqrt(UsualLimit * UsualLimit + 2 * Math.Log(curves.Count / 3.0));

    public (double Width, RemainingBias Bias)[] Choose(double[] scales, Rung[][] ladders)
    {
        double[] places = Array.ConvertAll(ladders, WantedPlace);
        double[] wanted = [.. places.Select((_, point) => rungs[Pooled(scales, places, point)])];
        return [.. scales.Zip(ladders, (scale, ladder) =>
        {
            double smooth = wanted.Select((width, other) => width + MostRate * Math.Abs(scale - scales[other])).Min();
            double floor = rungs[Floor(ladder)];
            double width = Math.Max(least, Math.Min(cap, Math.Max(floor, smooth)));
            return (width, Remaining(ladder, width, isHeldBySummary: least > floor));
        })];
    }

    /// <summary>The lowest place from which every window has enough rows.</summary>
    private static double Floor(Rung[] ladder)
    {
        int below = Array.FindLastIndex(ladder, rung => rung.Rows < LeastRows);
        return below < 0 ? 0
            : below == ladder.Length - 1 || ladder[below].Rows == 0 ? Math.Min(below + 1, ladder.Length - 1)
            : below + Math.Log(LeastRows / ladder[below].Rows, ladder[below + 1].Rows / ladder[below].Rows);
    }

    /// <summary>A place far below the ladder says only that no rung will do, and must not drag others down.</summary>
    private double WantedPlace(Rung[] ladder) => Math.Clamp(
        Onset.Of([.. ladder.Select(rung => rung.Tensions.Max())], _limit).Lowered(_limit / WantedTension),
        -2, HighestPlace);

    /// <summary>A point's place, or the mean of those about it if lower, since noise may hide its bias.</summary>
    private double Pooled(double[] scales, double[] places, int point)
    {
        double reach = PooledWidths * rungs[places[point]];
        double[] weights = Array.ConvertAll(scales, scale => Weights.At(Window.Gaussian, scale - scales[point], reach));
        return Math.Min(places[point], weights.Zip(places, (weight, place) => weight * place).Sum() / weights.Sum());
    }

    /// <summary>The curves share a width, but each is judged alone, so one response's floor marks no other.</summary>
    private RemainingBias Remaining(Rung[] ladder, double width, bool isHeldBySummary)
    {
        CurveKey[] showing = [.. curves.Where((_, curve) => rungs.PlaceOf(width) + LeastStepsBack
            > Onset.Of([.. ladder.Select(rung => rung.Tensions[curve])], _limit).Place)];
        return new RemainingBias(
            showing is not [] && isHeldBySummary ? BiasCause.Summary : BiasCause.Relation,
            [.. showing, .. curves.Where((key, curve) => key.Quantity == Quantity.Mean && IsKink(ladder, curve))]);
    }

    /// <summary>
    /// At a kink the bias of a mean is proportional to the width, so stepping back leaves half of it. Its steps then
    /// grow by √2 from the first that shows, whereas on a smooth curve they start by growing fourfold. That can be told
    /// only if they show low on the ladder, since to a wide window any bend is a kink.
    /// </summary>
    private bool IsKink(Rung[] ladder, int curve)
    {
        Difference[] steps = [.. ladder.Select(rung => rung.Steps[curve]).SkipWhile(step => step.Size <= _limit)];
        return steps.Length >= Rungs.Count - HighestKink && steps[1].Value / steps[0].Value is > 0.8 and < 2
            && steps[1..4].Zip(steps[2..]).All(pair => pair.Second.Value / pair.First.Value is > 1.1 and < 1.75);
    }
}
