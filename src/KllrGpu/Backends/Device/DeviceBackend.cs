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
        // The totals stay on the device, so with little memory each reading takes only some strips of realizations.
        const int Strip = Realizations.Strip;
        int lines = targets * terms.Shape.Sums;
        int stride = realizations.Stride;
        int strips = (stride + Strip - 1) / Strip;
        var sums = new double[checked(lines * stride)];
        InSlices(strips, Math.Max(1L, lines) * Strip, (firstStrip, stripCount) =>
        {
            int first = firstStrip * Strip;
            int count = Math.Min(stripCount * Strip, realizations.Count - first);
            Attempt(devices, works => Sum(works, first, new Realizations(realizations.First + first, count)));
        });
        return sums;

        void Sum(DeviceWork[] works, int first, Realizations some)
        {
            DeviceRowSums[] each = [.. works.Select(work => new DeviceRowSums(work, terms, frames, targets, some))];
            int turn = 0;
            pass((rows, segments) => each[turn++ % each.Length].Add(rows, segments));
            foreach (double[] part in each.Select(device => device.Finish()))
            {
                for (int line = 0; line < lines; line++)
                {
                    Arrays.AddInto(sums.AsSpan(line * stride + first), part.AsSpan(line * some.Stride, some.Stride));
                }
            }
        }
    }

    public void ResampleGroups(GroupSums groups, Realizations realizations, double[] cellSums) =>
        Retry(() => OnFirst(work => DeviceSteps.ResampleGroups(work, groups, realizations, cellSums)));

    public void Combine(
        TransferProgram transfer, CellSums cells, Frames points, Realizations realizations, double[] sums)
    {
        int perPoint = transfer.TargetSums * realizations.Stride;
        int perCell = transfer.CellSums * cells.Realizations.Stride;
        InSlices(points.Count, perPoint, (first, count) =>
            CombineInto(points.Slice(first, count), sums.AsMemory(first * perPoint, count * perPoint)));

        void CombineInto(Frames targets, Memory<double> totals) =>
            InSlices(cells.Frames.Count, perCell, (first, count) =>
            {
                double[] values = cells.Values[(first * perCell)..((first + count) * perCell)];
                var some = new CellSums(cells.Frames.Slice(first, count), cells.Realizations, values);
                OnFirst(work => DeviceSteps.Combine(work, transfer, some, targets, realizations.Stride, totals.Span));
            });
    }

    public double[] Solve(SumLayout layout, Frames points, Realizations realizations, double[] sums)
    {
        int perSums = layout.Sums.Count * realizations.Stride;
        int perSolution = layout.Solution.Length * realizations.Stride;
        var solutions = new double[checked(points.Count * perSolution)];
        InSlices(points.Count, Math.Max(perSums, perSolution), (first, count) => OnFirst(work =>
        {
            ReadOnlySpan<double> some = sums.AsSpan(first * perSums, count * perSums);
            Span<double> solved = solutions.AsSpan(first * perSolution, count * perSolution);
            DeviceSteps.Solve(work, layout, points.Slice(first, count), realizations, some, solved);
        }));
        return solutions;
    }

    /// <summary>Works through items of some doubles each, in slices that fit. One that fails changes nothing.</summary>
    private void InSlices(int items, long doubles, Action<int, int> work)
    {
        int first = 0;
        while (first < items)
        {
            Retry(() =>
            {
                // The limits shrink with each failure.
                int count = Math.Min(items - first, _limits.Pieces(doubles, 1));
                work(first, count);
                first += count;
            });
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
