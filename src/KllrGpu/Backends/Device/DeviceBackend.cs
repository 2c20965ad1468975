using KllrGpu.Kernels.Device;
using KllrGpu.Sharing;
using KllrGpu.Sums;

namespace KllrGpu.Backends.Device;

/// <summary>
/// CUDA or OpenCL devices, or the emulator, through ILGPU. They take batches of rows in turn, and the first does the
/// rest. Whatever runs out of device memory is tried again in smaller pieces.
/// </summary>
internal sealed class DeviceBackend(IReadOnlyList<DeviceInfo> devices, CancellationToken cancellation) : IBackend
{
    private DeviceLimits _limits = devices.Select(DeviceLimits.For).MinBy(limits => limits.Scratch)!;

    public Backend Kind => devices[0].Backend;

    public string Device => string.Join(" + ", devices.Select(device => device.Name));

    public double[] SumRows(TermProgram terms, Frames frames, int targets, Realizations realizations, RowPass pass)
    {
        const int Strip = Realizations.Strip;
        int perTarget = terms.Shape.Sums, stride = realizations.Stride;
        int across = realizations.Count > 0 ? Strip : ReduceKernel.Shares;
        var sums = new double[checked(targets * perTarget * stride)];

        // The totals stay on the device, so with little memory each reading takes only some targets and realizations.
        Retry(() =>
        {
            Array.Clear(sums);
            foreach ((int firstTarget, int count) in Slices(targets, (long)perTarget * across))
            {
                foreach ((int strip, int strips) in Slices((stride + Strip - 1) / Strip, count * perTarget * Strip))
                {
                    var some = new Realizations(
                        realizations.First + strip * Strip,
                        Math.Min(strips * Strip, realizations.Count - strip * Strip));
                    Attempt(devices, works => Sum(works, firstTarget, count, some));
                }
            }
        });
        return sums;

        void Sum(DeviceWork[] works, int firstTarget, int count, Realizations some)
        {
            DeviceRowSums[] each = [.. works.Select(work => new DeviceRowSums(work, terms, frames, count, some))];
            int turn = 0;
            pass((rows, segments) => each[turn++ % each.Length].Add(rows, Within(segments, firstTarget, count)));
            int start = firstTarget * perTarget * stride + some.First - realizations.First;
            foreach (double[] part in each.Select(device => device.Finish()))
            {
                for (int line = 0; line < count * perTarget; line++)
                {
                    Arrays.AddInto(sums.AsSpan(start + line * stride), part.AsSpan(line * some.Stride, some.Stride));
                }
            }
        }
    }

    public void ResampleGroups(GroupSums groups, Realizations realizations, double[] cellSums) =>
        Retry(() => OnFirst(work => DeviceSteps.ResampleGroups(work, groups, realizations, cellSums)));

    public void Combine(
        TransferProgram transfer, CellSums cells, Frames points, Realizations realizations, double[] sums) =>
        Retry(() => CombineInSlices(transfer, cells, points, realizations, sums));

    /// <summary>The sums change only if it succeeds.</summary>
    private void CombineInSlices(
        TransferProgram transfer, CellSums cells, Frames points, Realizations realizations, double[] sums)
    {
        int perPoint = transfer.TargetSums * realizations.Stride;
        int perCell = transfer.CellSums * cells.Realizations.Stride;
        double[] totals = [.. sums];
        foreach ((int firstCell, int cellCount) in Slices(cells.Frames.Count, perCell))
        {
            double[] values = cells.Values[(firstCell * perCell)..((firstCell + cellCount) * perCell)];
            var some = new CellSums(cells.Frames.Slice(firstCell, cellCount), cells.Realizations, values);
            foreach ((int first, int count) in Slices(points.Count, perPoint))
            {
                OnFirst(work => DeviceSteps.Combine(
                    work, transfer, some, points.Slice(first, count), realizations.Stride,
                    totals.AsSpan(first * perPoint, count * perPoint)));
            }
        }

        totals.CopyTo(sums, 0);
    }

    public double[] Solve(SumLayout layout, Frames points, Realizations realizations, double[] sums)
    {
        int perSums = layout.Sums.Count * realizations.Stride;
        int perSolution = layout.Solution.Length * realizations.Stride;
        var solutions = new double[checked(points.Count * perSolution)];
        Retry(() =>
        {
            foreach ((int first, int count) in Slices(points.Count, Math.Max(perSums, perSolution)))
            {
                OnFirst(work => DeviceSteps.Solve(
                    work, layout, points.Slice(first, count), realizations,
                    sums.AsSpan(first * perSums, count * perSums),
                    solutions.AsSpan(first * perSolution, count * perSolution)));
            }
        });
        return solutions;
    }

    /// <summary>The segments of some targets, which are then numbered from 0.</summary>
    private static Segment[] Within(Segment[] segments, int first, int count) =>
    [
        .. segments.Where(segment => segment.Target >= first && segment.Target < first + count)
            .Select(segment => segment with { Target = segment.Target - first }),
    ];

    /// <summary>Cuts items of some doubles each into slices that fit. No items still make one, of none.</summary>
    private IEnumerable<(int First, int Count)> Slices(int items, long doubles)
    {
        int most = _limits.Pieces(Math.Max(1, doubles), 1);
        for (int first = 0; first == 0 || first < items; first += most)
        {
            yield return (first, Math.Min(most, items - first));
        }
    }

    private void OnFirst(Action<DeviceWork> task) => Attempt([devices[0]], works => task(works[0]));

    private void Retry(Action attempt)
    {
        while (true)
        {
            try
            {
                attempt();
                return;
            }
            catch (DeviceMemoryException error)
            {
                _limits = _limits.Halved() ?? throw new DeviceException(
                    $"The device '{Device}' has too little free memory, even for the smallest batches.", error);
            }
        }
    }

    private void Attempt(IReadOnlyList<DeviceInfo> on, Action<DeviceWork[]> task)
    {
        DeviceWork[] works = [.. on.Select(device => new DeviceWork(DeviceSession.Of(device), _limits, cancellation))];
        try
        {
            DeviceSession.Guard(on, () => task(works));
        }
        finally
        {
            Array.ForEach(works, work => work.Dispose());
        }
    }
}
