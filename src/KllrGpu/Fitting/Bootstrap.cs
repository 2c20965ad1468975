using KllrGpu.Backends;
using KllrGpu.Methods;
using KllrGpu.Sums;

namespace KllrGpu.Fitting;

/// <summary>
/// Solves every realization at every point that has rows, in batches that fit the memory. Ranks divide those
/// realizations that need no rows.
/// </summary>
internal sealed class Bootstrap(Fitter fitter, SolvedFit solved, IBackend backend, int overlappingFits)
{
    private readonly FitPlan _plan = solved.Plan;
    private readonly PointFit _fit = solved.Points;
    private readonly SumLayout _layout = solved.Plan.Layout;
    private readonly SolutionIndex _at = solved.Plan.Layout.Solution;
    private readonly RealizationShare _share = new(solved.Method, solved.Plan.Options.Bootstrap);

    /// <summary>The realizations of some points as [curve][point][realization], with null for an empty one.</summary>
    public async Task<double[]?[][]> Run(int firstPoint, int count)
    {
        int total = _plan.Options.Bootstrap;
        List<int> points = [.. Enumerable.Range(firstPoint, count).Where(point => !_fit.IsEmpty(point))];
        var curves = new double[]?[_plan.Curves.Count][];
        for (int curve = 0; curve < curves.Length; curve++)
        {
            curves[curve] = new double[]?[count];
            foreach (int point in _plan.Curves[curve].IsDerived ? [] : points)
            {
                curves[curve][point - firstPoint] = new double[total];
            }
        }

        if (total > 0 && firstPoint == 0)
        {
            fitter.Services.Meter.Begin(FitStage.Bootstrap);
        }

        if (total == 0 || points.Count == 0)
        {
            return curves;
        }

        // Every run takes batches of one size, since a method may keep the space that it made for the first.
        int together = fitter.Memory.PointsTogether(_fit.Grid.Count, overlappingFits);
        Realizations own = _share.Own;
        (int batch, int slice) = fitter.Memory.Batches(
            _share.Method, together, own.Count, overlappingFits, backend.Kind != Backend.Cpu);
        double before = (double)firstPoint / _fit.Grid.Count, whole = (double)count / _fit.Grid.Count;
        for (int first = 0; first < own.Count; first += batch)
        {
            var realizations = new Realizations(own.First + first, Math.Min(batch, own.Count - first));
            for (int start = 0; start < points.Count; start += slice)
            {
                List<int> some = points.GetRange(start, Math.Min(slice, points.Count - start));
                double share = whole * realizations.Count / own.Count / points.Count;
                fitter.Services.Meter.Step(before + whole * first / own.Count + share * start, share * some.Count);
                await Solve(some, realizations, curves, firstPoint);
                fitter.Memory.Tidy();
            }
        }

        Array.ForEach(curves, _share.Gather);
        return curves;
    }

    private async Task Solve(List<int> points, Realizations realizations, double[]?[][] curves, int firstPoint)
    {
        Frames frames = _fit.Frames.Pick(points);
        double[] solutions = await _share.Method.Solve(backend, _layout, frames, realizations);
        await Refine(solutions, points.Count, realizations);
        for (int curve = 0; curve < curves.Length; curve++)
        {
            for (int i = 0; i < points.Count && !_plan.Curves[curve].IsDerived; i++)
            {
                solutions.AsSpan((i * _at.Length + _plan.Curves[curve].Value) * realizations.Stride, realizations.Count)
                    .CopyTo(curves[curve][points[i] - firstPoint].AsSpan(realizations.First));
            }
        }
    }

    /// <summary>
    /// In a sparse window, a realization that drops the leading rows lies far from the shared frame. Each such one is
    /// summed again in a frame of its own.
    /// </summary>
    private async Task Refine(double[] solutions, int points, Realizations realizations)
    {
        int stride = realizations.Stride, size = _at.Length * stride;
        var strays = new List<int>();
        for (int point = 0; point < points; point++)
        {
            for (int start = point * size; start < point * size + realizations.Count; start++)
            {
                if (solutions[start + SolutionIndex.Refit * stride] > 0)
                {
                    strays.Add(start);
                }
            }
        }

        if (strays.Count == 0)
        {
            return;
        }

        var frames = new Frames(_layout.Model, strays.Count);
        for (int i = 0; i < strays.Count; i++)
        {
            for (int value = 0; value < _layout.Model.FrameSize; value++)
            {
                frames[i][value] = solutions[strays[i] + _at.BetterFrame(value) * stride];
            }

            frames[i][Frame.Realization] = realizations.First + strays[i] % stride;
        }

        double[] refined = await Refinement.Solve(backend, _share.Method, _layout, frames, 0);
        for (int i = 0, length = _at.Length; i < refined.Length; i++)
        {
            solutions[strays[i / length] + i % length * stride] = refined[i];
        }
    }
}
