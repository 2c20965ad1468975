using KllrGpu.Backends;
using KllrGpu.Methods;
using KllrGpu.Rows;
using KllrGpu.Sums;

namespace KllrGpu.Widths;

/// <summary>What the cubic of one width says at one point.</summary>
/// <param name="Rows">Its n_kish, by the weights that give the least, or 0 if it is not well determined.</param>
/// <param name="Tensions">For each watched curve, the most standard errors by which a narrower rung differs.</param>
/// <param name="Steps">The change in each since the rung below.</param>
internal sealed record Rung(double Rows, double[] Tensions, Difference[] Steps);

/// <summary>Fits a cubic at every rung, and compares each with the narrower ones.</summary>
/// <param name="layout">The sums of the cubic.</param>
/// <param name="pivot">The first line.</param>
/// <param name="backend">The backend.</param>
/// <param name="tally">The counts of the rows.</param>
internal sealed class Ladder(SumLayout layout, Frames pivot, IBackend backend, RowTally tally)
{
    /// <summary>A rung is compared with this many below it.</summary>
    private const int Compared = 3;

    /// <summary>The rungs are fitted in runs, each with cells four times as wide as the last one's.</summary>
    private const int RungsPerRun = 4;

    private const int PointsTogether = 32;

    private readonly int _curves = TrialFits.Watched(layout.Solution).Count;

    /// <summary>The rungs of each point.</summary>
    /// <param name="scales">The points.</param>
    /// <param name="rungs">The widths.</param>
    /// <param name="finest">Rungs that are narrower than this are left undetermined.</param>
    /// <param name="methodFor">Gives sums from cells of about a width. It is asked for ever wider ones.</param>
    public async Task<Rung[][]> Climb(double[] scales, Rungs rungs, double finest, Func<double, IMethod> methodFor)
    {
        var undetermined = new Rung(0, new double[_curves], new Difference[_curves]);
        Rung[][] ladders = Array.ConvertAll(scales, _ => Enumerable.Repeat(undetermined, Rungs.Count).ToArray());
        int bottom = (int)Math.Max(0, Math.Ceiling(rungs.PlaceOf(finest)));
        for (int low = bottom, done = bottom; done < Rungs.Count; low += RungsPerRun)
        {
            // Runs overlap, since only rungs with the same cells share their realizations.
            int end = Math.Min(Rungs.Count, low + Compared + RungsPerRun);
            double[] widths = [.. Enumerable.Range(low, end - low).Select(rung => rungs[rung])];
            IMethod method = methodFor(rungs.CellWidth(low));
            foreach (int[] points in Enumerable.Range(0, scales.Length).Chunk(PointsTogether))
            {
                double[] some = Array.ConvertAll(points, point => scales[point]);
                TrialFits fits =
                    await TrialFits.Solve(backend, method, layout, pivot, new Grid(some, some).Swept(widths), tally);
                foreach ((int place, int point) in points.Index())
                {
                    int[] frames = [.. widths.Select((_, rung) => rung * some.Length + place)];
                    for (int rung = done - low; rung < frames.Length; rung++)
                    {
                        ladders[point][low + rung] = Judge(fits, frames[rung], [.. frames[..rung].TakeLast(Compared)]);
                    }
                }
            }

            done = end;
        }

        return ladders;
    }

    private Rung Judge(TrialFits fits, int frame, int[] narrower)
    {
        Difference[][] differences = [new Difference[_curves], .. narrower.Select(one => fits.Differences(frame, one))];
        double[] tensions = [.. Enumerable.Range(0, _curves).Select(curve => differences.Max(all => all[curve].Size))];
        return new Rung(fits.Rows(frame), tensions, differences[^1]);
    }
}
