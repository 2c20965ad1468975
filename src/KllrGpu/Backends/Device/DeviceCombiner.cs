using KllrGpu.Kernels.Device;
using KllrGpu.Rows;
using KllrGpu.Sums;

namespace KllrGpu.Backends.Device;

/// <summary>
/// Adds a summary's cells to totals on a device, which lie as [point, sum, realization]. It takes as many cells at a
/// time as fit, and downloads nothing.
/// </summary>
internal sealed class DeviceCombiner(
    DeviceWork work, TransferProgram transfer, Frames points, Realizations realizations, View<double> totals)
{
    public const int CellsPerPiece = 32;

    private readonly View<int> _table = work.Upload<int>(transfer.Table);
    private readonly View<double> _points = work.Upload<double>(points.Values);
    private readonly DeviceArray<double> _cellFrames = work.Array<double>();
    private readonly DeviceArray<double> _cellSums = work.Array<double>();
    private readonly DeviceArray<double> _coefficients = work.Array<double>();
    private readonly DeviceArray<double> _partial = work.Array<double>();
    private readonly DeviceArray<Piece> _pieces = work.Array<Piece>();
    private readonly DeviceArray<PieceRun> _runs = work.Array<PieceRun>();

    public void Add(CellSums cells)
    {
        int perCell = transfer.CellSums * cells.Realizations.Stride;
        foreach ((int first, int count) in work.Limits.Slices(cells.Frames.Count, perCell))
        {
            work.Wait();
            _cellSums.Upload(work.Copy, cells.Values.AsSpan(first * perCell, count * perCell));
            Combine(cells.Frames.Slice(first, count), cells.Realizations);
        }
    }

    /// <summary>Resamples the groups. The sums of a cell's groups lie just as the terms of a piece's rows do.</summary>
    public void Add(GroupSums groups)
    {
        (int sums, int size) = (transfer.CellSums, groups.Groups);
        var product = DeviceProduct.For(work, sums, sums, size, realizations);
        long perCell = (long)sums * realizations.Stride;
        long perGroup = Math.Max(product.RowDoubles, product.CountBytes / sizeof(double));
        int most = Math.Min(groups.Cells, work.Limits.Pieces(Math.Max(perCell, size * perGroup), perCell * size));

        Piece[] cells = [.. Enumerable.Range(0, most).Select(cell => new Piece(cell * size, size, 0))];
        var pieces = new Pieces(work.Upload<Piece>(cells), 0, size);
        View<ulong> keys = work.Upload<ulong>(groups.Keys);
        DeviceArray<double> terms = work.Array<double>();
        var gathered = new double[most * sums * size];
        product.Reserve(most * size, most, size);
        _cellSums.Reserve(most * perCell);
        for (int first = 0; first < groups.Cells; first += most)
        {
            int count = Math.Min(most, groups.Cells - first);
            for (int cell = 0; cell < count; cell++)
            {
                groups.Values[first + cell].CopyTo(gathered, cell * sums * size);
            }

            work.Wait();
            terms.Upload(work.Copy, gathered.AsSpan(0, count * sums * size));
            product.DrawCounts(groups.Draw, keys, first * size, count * size);
            product.Multiply(pieces, count, 0, terms.View, _cellSums.View);
            Combine(groups.Frames.Slice(first, count), realizations);
        }
    }

    /// <summary>Adds the cells whose sums are on the device. The kernels of the last call must have finished.</summary>
    private void Combine(Frames cells, Realizations ofCells)
    {
        TransferShape shape = transfer.Shape;
        int stride = realizations.Stride, values = transfer.TargetSums * stride;
        int coefficients = CellsPerPiece * shape.Coefficients;

        // These kernels wait on memory, so each multiply-add counts several times.
        long perCell = shape.Steps + (long)stride * (shape.Entries + KernelPolynomial.Terms * shape.Sources);
        int mostPieces = work.Limits.Pieces(Math.Max(coefficients, values), 16 * CellsPerPiece * perCell);
        var plan = new LaunchPlan(Segment.Everywhere(cells.Count, points.Count), CellsPerPiece, mostPieces);

        var pairs = new CellsAndPoints(
            shape, transfer.Window, _table, _cellFrames.Upload(work.Copy, cells.Values), _points,
            new Pieces(_pieces.Upload(work.Copy, plan.Pieces), 0, CellsPerPiece),
            _coefficients.Reserve((long)plan.MostPieces * coefficients));
        View<PieceRun> runs = _runs.Upload(work.Copy, plan.Runs);
        View<double> partial = _partial.Reserve((long)plan.MostPieces * values);
        foreach (Launch launch in plan.Launches)
        {
            pairs = pairs with { Pieces = pairs.Pieces with { First = launch.FirstPiece } };
            var combine = new CombineKernel(
                pairs, _cellSums.View, transfer.CellSums, ofCells.Stride, ofCells.First, transfer.TargetSums, stride,
                partial);
            work.Launch(launch.Pieces * CellsPerPiece, new CoefficientKernel(pairs));
            work.Launch(launch.Pieces * stride, combine);
            work.Launch(launch.Runs * values, new FoldKernel(values, runs, launch.FirstRun, partial, totals));
        }
    }
}
