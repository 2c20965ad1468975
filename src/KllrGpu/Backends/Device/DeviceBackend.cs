using KllrGpu.Kernels;
using KllrGpu.Kernels.Device;
using KllrGpu.Sums;

namespace KllrGpu.Backends.Device;

/// <summary>A CUDA or OpenCL device, or the emulator, through ILGPU.</summary>
internal sealed class DeviceBackend(DeviceSession session, CancellationToken cancellation) : IBackend
{
    private const int CellsPerPiece = 32;

    public Backend Kind => session.Info.Backend;

    public string Device => session.Info.Name;

    private DeviceLimits Limits { get; } = DeviceLimits.For(session.Info);

    public long Memory => session.Info.Memory / 2;

    public IRowSums SumRows(TermProgram terms, Frames frames, int targets, Realizations realizations)
    {
        var work = new DeviceWork(session, Limits, cancellation);
        try
        {
            return session.Guard(() => new DeviceRowSums(work, terms, frames, targets, realizations));
        }
        catch
        {
            work.Dispose();
            throw;
        }
    }

    public void ResampleGroups(GroupSums groups, Realizations realizations, double[] cellSums) => Run(work =>
    {
        // The sums of a cell's groups lie just as the terms of a piece's rows do.
        int fours = realizations.Stride / 4, size = groups.Sums * realizations.Stride, terms = groups.Sums * groups.Groups;
        int most = Limits.Pieces(Math.Max(Math.Max(size, terms), groups.Groups * fours), (long)size * groups.Groups);
        most = Math.Min(most, groups.Cells);
        Piece[] cells = [.. Enumerable.Range(0, most).Select(cell => new Piece(cell * groups.Groups, groups.Groups, 0))];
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
                values.Upload(work.Copy, groups.Values.AsSpan(first * terms, count * terms)), sums.Reserve(count * size));
            work.Launch(count * product.Items, product);
            sums.Download(work.Compute, cellSums.AsSpan(first * size, count * size));
        }
    });

    public void Combine(
        TransferProgram transfer, CellSums cells, Frames points, Realizations realizations, double[] sums) => Run(work =>
    {
        TransferShape shape = transfer.Shape;
        int stride = realizations.Stride, values = transfer.TargetSums * stride, size = CellsPerPiece * shape.Coefficients;

        // These kernels wait on memory, so each multiply-add counts several times.
        long cost = 16L * CellsPerPiece * (shape.Steps + stride * (shape.Entries + KernelPolynomial.Terms * shape.Sources));
        var plan = new LaunchPlan(
            Segment.Everywhere(cells.Frames.Count, points.Count), CellsPerPiece, Limits.Pieces(Math.Max(size, values), cost));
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
    });

    public double[] Solve(SumLayout layout, Frames points, Realizations realizations, double[] sums)
    {
        var solutions = new double[checked(points.Count * layout.Solution.Length * realizations.Stride)];
        Run(work =>
        {
            DeviceArray<double> solved = work.Array<double>();
            var batch = new SolveBatch<View<double>, View<int>>(
                layout.Index, layout.Sums.Count, realizations.Stride, work.Upload<int>(layout.Table),
                work.Upload<double>(points.Values), work.Upload<double>(sums), solved.Zero(work.Compute, solutions.Length));

            // A solve reads each sum a few times, and divides.
            int count = Math.Max(1, realizations.Count), items = points.Count * count;
            int most = (int)Math.Max(1, Limits.Work / (64L * layout.Sums.Count * layout.Model.Regressors));
            for (int first = 0; first < items; first += most)
            {
                work.Launch(Math.Min(most, items - first), new SolveKernel(batch, count, first));
            }

            solved.Download(work.Compute, solutions);
        });
        return solutions;
    }

    private void Run(Action<DeviceWork> task)
    {
        using var work = new DeviceWork(session, Limits, cancellation);
        session.Guard(() => task(work));
    }
}
