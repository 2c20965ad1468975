using KllrGpu.Kernels.Device;
using KllrGpu.Rows;
using KllrGpu.Sums;

namespace KllrGpu.Backends.Device;

/// <summary>Sums rows on a device: terms, then partial sums per piece, then a fold into the totals.</summary>
internal sealed class DeviceRowSums
{
    public const int MostRowsPerPiece = SlicedTerm.MostRows;

    private readonly DeviceWork _work;
    private readonly TermProgram _program;
    private readonly Realizations _realizations;
    private readonly int _targets;
    private readonly View<int> _steps;
    private readonly View<double> _frames;
    private readonly DeviceArray<double> _terms;
    private readonly DeviceArray<double> _partial;
    private readonly DeviceArray<double> _sortedValues;
    private readonly DeviceArray<ulong> _sortedKeys;
    private readonly DeviceProduct? _product;

    public DeviceRowSums(DeviceWork work, TermProgram program, Frames frames, int targets, Realizations realizations)
    {
        (_work, _program, _targets, _realizations) = (work, program, targets, realizations);
        (Totals, _terms, _partial) = (work.Array<double>(), work.Array<double>(), work.Array<double>());
        (_sortedValues, _sortedKeys) = (work.Array<double>(), work.Array<ulong>());
        _product = realizations.Count == 0
            ? null
            : DeviceProduct.For(work, program.Shape.Sums, program.Shape.Slots, MostRowsPerPiece, realizations);
        _steps = work.Upload<int>(program.Steps);
        _frames = work.Upload<double>(frames.Values);
        Totals.Zero(work.Compute, checked(targets * Values));
    }

    /// <summary>With realizations, these lie as [target, sum, realization].</summary>
    public DeviceArray<double> Totals { get; }

    /// <summary>The totals of each sum: one per realization, or without any, one per share of the rows.</summary>
    private int Across => _realizations.Count > 0 ? _realizations.Stride : ReduceKernel.Shares;

    private int Values => _program.Shape.Sums * Across;

    /// <summary>Waits for the kernels of the batch before, and queues those of this one.</summary>
    public void Add(DeviceBatch batch, Segment[] segments)
    {
        TermShape shape = _program.Shape;
        uint typical = (uint)(segments.Sum(segment => (long)segment.Count) / Math.Max(1, segments.Length));
        int size = (int)Math.Clamp(BitOperations.RoundUpToPowerOf2(typical), 32, MostRowsPerPiece);
        int stretch = (int)Math.Max(size, _work.Limits.Scratch / (_product?.CountBytes ?? 1) / size * size);
        long work = (long)size * (shape.Sums * _realizations.Stride + 4 * shape.Slots);
        int mostPieces = _work.Limits.Pieces(Math.Max(size * (_product?.RowDoubles ?? shape.Slots), Values), work);
        var plan = new LaunchPlan(segments, size, mostPieces, stretch);

        batch.Upload(plan);
        _work.Wait();
        _terms.Reserve((long)plan.MostPieces * size * shape.Slots);
        _partial.Reserve((long)plan.MostPieces * Values);
        _product?.Reserve(Math.Min(stretch, batch.Count), plan.MostPieces, size);
        DeviceRows rows = batch.InOrder(_work, _sortedValues, _sortedKeys);
        for (int i = 0; i < plan.Launches.Count; i++)
        {
            Launch launch = plan.Launches[i];
            if (i == 0 || launch.FirstRow != plan.Launches[i - 1].FirstRow)
            {
                _product?.DrawCounts(Draw.Poisson, rows.Keys, launch.FirstRow, launch.Rows);
            }

            Run(batch, rows, launch, size);
        }
    }

    public double[] Finish()
    {
        double[] totals = GC.AllocateUninitializedArray<double>(_targets * Values);
        Totals.Download(_work.Compute, totals);
        if (_realizations.Count > 0)
        {
            return totals;
        }

        var sums = new double[totals.Length / Across];
        for (int i = 0; i < totals.Length; i++)
        {
            sums[i / ReduceKernel.Shares] += totals[i];
        }

        return sums;
    }

    private void Run(DeviceBatch batch, DeviceRows rows, Launch launch, int size)
    {
        TermShape shape = _program.Shape;
        var pieces = new Pieces(batch.Pieces.View, launch.FirstPiece, size);
        var terms = new TermKernel(shape, _program.Window, _steps, _frames, rows, pieces, _terms.View);
        _work.Launch(launch.Pieces * size, terms);
        if (_product is null)
        {
            var reduce = new ReduceKernel(shape.Sums, shape.Slots, pieces, _terms.View, _partial.View);
            _work.Launch(launch.Pieces * Values, reduce);
        }
        else
        {
            _product.Multiply(pieces, launch.Pieces, launch.FirstRow, _terms.View, _partial.View);
        }

        var fold = new FoldKernel(Values, batch.Runs.View, launch.FirstRun, _partial.View, Totals.View);
        _work.Launch(launch.Runs * Values, fold);
    }
}
