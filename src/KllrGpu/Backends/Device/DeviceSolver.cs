using KllrGpu.Kernels.Device;
using KllrGpu.Rows;
using KllrGpu.Sums;

namespace KllrGpu.Backends.Device;

/// <summary>Solves points on one device, and downloads the solutions as [point, value, realization].</summary>
internal sealed class DeviceSolver(DeviceWork work, SumLayout layout, Frames points, Realizations realizations)
{
    /// <summary>Takes a summary from its counts to its solutions. No sum leaves the device.</summary>
    public void Solve(SummaryParts summary, Span<double> solutions)
    {
        var sums = new DeviceRowSums(work, layout.Terms, points, points.Count, realizations);
        if (summary.Loose.Count > 0)
        {
            var loose = new DeviceBatch(work);
            loose.Upload(summary.Loose, places: []);
            sums.Add(loose, Segment.Everywhere(loose.Count, points.Count));
        }

        var combiner = new DeviceCombiner(work, summary.Transfer, points, realizations, sums.Totals.View);
        if (summary.Groups is { } groups)
        {
            combiner.Add(groups);
        }

        if (summary.Cells is { } cells)
        {
            combiner.Add(cells);
        }

        Solve(sums.Totals.View, solutions);
    }

    public void Solve(View<double> sums, Span<double> solutions)
    {
        DeviceArray<double> solved = work.Array<double>();
        var batch = new SolveBatch<View<double>, View<int>>(
            layout.Index,
            layout.Sums.Count,
            realizations.Stride,
            work.Upload<int>(layout.Table),
            work.Upload<double>(points.Values),
            sums,
            solved.Zero(work.Compute, solutions.Length));

        // A solve reads each sum a few times, and divides.
        int most = (int)Math.Max(1, work.Limits.Work / (64L * layout.Sums.Count * layout.Model.Regressors));
        int perPoint = Math.Max(1, realizations.Count);
        int items = points.Count * perPoint;
        for (int item = 0; item < items; item += most)
        {
            work.Launch(Math.Min(most, items - item), new SolveKernel(batch, perPoint, item));
        }

        solved.Download(work.Compute, solutions);
    }
}
