using KllrGpu.Kernels;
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
    private const int CellsPerPiece = 32;

    private DeviceLimits _limits = devices.Select(DeviceLimits.For).MinBy(limits => limits.Scratch)!;

    public Backend Kind => devices[0].Backend;

    public string Device => string.Join(" + ", devices.Select(device => device.Name));

    public double[] SumRows(TermProgram terms, Frames frames, int targets, Realizations realizations, RowPass pass)
    {
        // The totals stay on the device, so with little memory each reading takes only some strips of realizations.
        const int Strip = Realizations.Strip;
        int lines = targets * terms.Shape.Sums, stride = realizations.Stride;
        var sums = new double[checked(lines * stride)];
        InSlices((stride + Strip - 1) / Strip, Math.Max(1L, lines) * Strip, (first, count) => Attempt(devices, works =>
        {
            var some = new Realizations(
                realizations.First + first * Strip, Math.Min(count * Strip, realizations.Count - first * Strip));
            DeviceRowSums[] each = [.. works.Select(work => new DeviceRowSums(work, terms, frames, targets, some))];
            int turn = 0;
            pass((rows, segments) => each[turn++ % each.Length].Add(rows, segments));
            foreach (double[] part in each.Select(device => device.Finish()))
            {
                for (int line = 0; line < lines; line++)
                {
                    Arrays.AddInto(
                        sums.AsSpan(line * stride + first * Strip), part.AsSpan(line * some.Stride, some.Stride));
                }
            }
        }));
        return sums;
    }

    public void ResampleGroups(GroupSums groups, Realizations realizations, double[] cellSums) => Run(work =>
    {
        // The sums of a cell's groups lie just as the terms of a piece's rows do.
        int fours = realizations.Stride / 4, size = groups.Sums * realizations.Stride,
            terms = groups.Sums * groups.Groups;
        int most = _limits.Pieces(Math.Max(Math.Max(size, terms), groups.Groups * fours), (long)size * groups.Groups);
        most = Math.Min(most, groups.Cells);
        Piece[] cells =
            [.. Enumerable.Range(0, most).Select(cell => new Piece(cell * groups.Groups, groups.Groups, 0))];
        var pieces = new Pieces(work.Upload<Piece>(cells), 0, groups.Groups);
        View<ulong> keys = work.Upload<ulong>(groups.Keys);
        View<uint> counts = work.Array<uint>().Reserve((long)most * groups.Groups * fours);
        DeviceArray<double> values = work.Array<double>(), sums = work.Array<double>();
        for (int first = 0; first < groups.Cells; first += most)
        {
            int count = Math.Min(most, groups.Cells - first);
            work.Launch(
                count * groups.Groups * fours,
                new CountKernel(Draw.Paired, keys, first * groups.Groups, realizations.First, fours, counts));
            var product = new ProductKernel(
                groups.Sums, groups.Sums, fours, pieces, 0, counts,
                values.Upload(work.Copy, groups.Values.AsSpan(first * terms, count * terms)),
                sums.Reserve(count * size));
            work.Launch(count * product.Items, product);
            sums.Download(work.Compute, cellSums.AsSpan(first * size, count * size));
        }
    });

    public void Combine(
        TransferProgram transfer, CellSums cells, Frames points, Realizations realizations, double[] sums)
    {
        int perPoint = transfer.TargetSums * realizations.Stride,
            perCell = transfer.CellSums * cells.Realizations.Stride;
        InSlices(
            points.Count, perPoint, (firstPoint, pointCount) => InSlices(cells.Frames.Count, perCell, (first, count) =>
        {
            var some = new CellSums(cells.Frames.Slice(first, count), cells.Realizations,
                cells.Values[(first * perCell)..((first + count) * perCell)]);
            Memory<double> totals = sums.AsMemory(firstPoint * perPoint, pointCount * perPoint);
            Attempt([devices[0]], works => Combine(
                works[0], transfer, some, points.Slice(firstPoint, pointCount), realizations.Stride, totals.Span));
        }));
    }

    public double[] Solve(SumLayout layout, Frames points, Realizations realizations, double[] sums)
    {
        int perSums = layout.Sums.Count * realizations.Stride,
            perSolution = layout.Solution.Length * realizations.Stride;
        var solutions = new double[checked(points.Count * perSolution)];
        InSlices(points.Count, Math.Max(perSums, perSolution), (first, count) => Attempt([devices[0]], works =>
        {
            DeviceWork work = works[0];
            DeviceArray<double> solved = work.Array<double>();
            var batch = new SolveBatch<View<double>, View<int>>(
                layout.Index, layout.Sums.Count, realizations.Stride, work.Upload<int>(layout.Table),
                work.Upload<double>(points.Slice(first, count).Values),
                work.Upload<double>(sums.AsSpan(first * perSums, count * perSums)),
                solved.Zero(work.Compute, count * perSolution));

            // A solve reads each sum a few times, and divides.
            int each = Math.Max(1, realizations.Count), items = count * each;
            int most = (int)Math.Max(1, _limits.Work / (64L * layout.Sums.Count * layout.Model.Regressors));
            for (int item = 0; item < items; item += most)
            {
                work.Launch(Math.Min(most, items - item), new SolveKernel(batch, each, item));
            }

            solved.Download(work.Compute, solutions.AsSpan(first * perSolution, count * perSolution));
        }));
        return solutions;
    }

    private void Combine(
        DeviceWork work, TransferProgram transfer, CellSums cells, Frames points, int stride, Span<double> sums)
    {
        TransferShape shape = transfer.Shape;
        int values = transfer.TargetSums * stride, size = CellsPerPiece * shape.Coefficients;

        // These kernels wait on memory, so each multiply-add counts several times.
        long cost =
            16L * CellsPerPiece * (shape.Steps + stride * (shape.Entries + KernelPolynomial.Terms * shape.Sources));
        var plan = new LaunchPlan(
            Segment.Everywhere(cells.Frames.Count, points.Count), CellsPerPiece,
            _limits.Pieces(Math.Max(size, values), cost));
        var pairs = new CellsAndPoints(
            shape, transfer.Window, work.Upload<int>(transfer.Table), work.Upload<double>(cells.Frames.Values),
            work.Upload<double>(points.Values), new Pieces(work.Upload<Piece>(plan.Pieces), 0, CellsPerPiece),
            work.Array<double>().Reserve((long)plan.MostPieces * size));
        View<PieceRun> runs = work.Upload<PieceRun>(plan.Runs);
        View<double> cellSums = work.Upload<double>(cells.Values);
        View<double> partial = work.Array<double>().Reserve((long)plan.MostPieces * values);
        DeviceArray<double> totals = work.Array<double>();
        totals.Upload(work.Copy, sums);
        foreach (Launch launch in plan.Launches)
        {
            pairs = pairs with { Pieces = pairs.Pieces with { First = launch.FirstPiece } };
            work.Launch(launch.Pieces * CellsPerPiece, new CoefficientKernel(pairs));
            work.Launch(launch.Pieces * stride, new CombineKernel(
                pairs, cellSums, transfer.CellSums, cells.Realizations.Stride, cells.Realizations.First,
                transfer.TargetSums, stride, partial));
            work.Launch(launch.Runs * values, new FoldKernel(values, runs, launch.FirstRun, partial, totals.View));
        }

        totals.Download(work.Compute, sums);
    }

    /// <summary>
    /// Works through items of some doubles each, in slices that fit. A slice that fails changes nothing.
    /// </summary>
    private void InSlices(int items, long doubles, Action<int, int> work)
    {
        for (int first = 0, count = 0; first < items; first += count)
        {
            Retry(() => work(first, count = Math.Min(items - first, _limits.Pieces(doubles, 1))));
        }
    }

    private void Run(Action<DeviceWork> task) => Retry(() => Attempt([devices[0]], works => task(works[0])));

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
