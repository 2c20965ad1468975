using KllrGpu.Backends;
using KllrGpu.Kernels;
using KllrGpu.Sums;

namespace KllrGpu.Fitting;

/// <summary>Solves every realization at every point that has rows, in batches that fit the memory.</summary>
internal sealed class Bootstrap(Job job, IBackend backend, IMethod method, PointFit fit)
{
    private readonly SumLayout _layout = job.Layout;
    private readonly SolutionIndex _at = job.Layout.Solution;

    /// <summary>Returns the realizations as [curve][point][realization], with null for an empty point.</summary>
    public double[]?[][] Run()
    {
        int total = job.Options.Bootstrap;
        List<int> points = [.. Enumerable.Range(0, fit.Grid.Count).Where(point => !fit.IsEmpty(point))];
        var curves = new double[]?[job.Curves.Count][];
        for (int curve = 0; curve < curves.Length; curve++)
        {
            curves[curve] = new double[]?[fit.Grid.Count];
            points.ForEach(point => curves[curve][point] = job.Curves[curve].IsDerived ? null : new double[total]);
        }

        if (total == 0 || points.Count == 0)
        {
            return curves;
        }

        (int batch, int slice) = job.Memory.Batches(method, points.Count, total);
        job.Meter.Begin(FitStage.Bootstrap);
        for (int first = 0; first < total; first += batch)
        {
            var realizations = new Realizations(first, Math.Min(batch, total - first));
            for (int start = 0; start < points.Count; start += slice)
            {
                List<int> some = points.GetRange(start, Math.Min(slice, points.Count - start));
                double share = (double)realizations.Count / total / points.Count;
                job.Meter.Step((double)first / total + share * start, share * some.Count);
                Solve(some, realizations, curves);
            }
        }

        return curves;
    }

    private void Solve(List<int> points, Realizations realizations, double[]?[][] curves)
    {
        Frames frames = fit.Frames.Pick(points);
        double[] solutions = method.Solve(backend, _layout, frames, realizations);
        Refine(solutions, points.Count, realizations);
        for (int curve = 0; curve < curves.Length; curve++)
        {
            for (int i = 0; i < points.Count && !job.Curves[curve].IsDerived; i++)
            {
                solutions.AsSpan((i * _at.Length + job.Curves[curve].Value) * realizations.Stride, realizations.Count)
                    .CopyTo(curves[curve][points[i]].AsSpan(realizations.First));
            }
        }
    }

    /// <summary>
    /// In a sparse window, a realization that drops the leading rows lies far from the shared frame. Each such one is
    /// summed again in a frame of its own.
    /// </summary>
    private void Refine(double[] solutions, int points, Realizations realizations)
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

        double[] refined = Refinement.Solve(backend, method, _layout, frames, 0);
        for (int i = 0, length = _at.Length; i < refined.Length; i++)
        {
            solutions[strays[i / length] + i % length * stride] = refined[i];
        }
    }
}
