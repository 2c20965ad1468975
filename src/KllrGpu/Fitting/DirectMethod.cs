using KllrGpu.Backends;
using KllrGpu.Rows;
using KllrGpu.Sums;

namespace KllrGpu.Fitting;

/// <summary>Weighs every row at every point.</summary>
internal sealed class DirectMethod(RowSource rows, SumLayout layout) : IMethod
{
    private const int BatchRows = 1 << 15;

    public long BytesPerRealization => 0;

    public int PreferredBatch => 2048;

    /// <summary>Sums the batches of a pass.</summary>
    public static double[] Sum(
        IBackend backend, SumLayout layout, Frames points, Realizations realizations, Action<Action<RowBatch>> pass)
    {
        using IRowSums sums = backend.SumRows(layout.Terms, points, points.Count, realizations);
        pass(batch => sums.Add(batch, Segment.Everywhere(batch.Count, points.Count)));
        return sums.Finish();
    }

    public double[] Sum(IBackend backend, Frames points, Realizations realizations) =>
        Sum(backend, layout, points, realizations, add => rows.InBatches(BatchRows, add));

    public void VisitScales(Action<ReadOnlySpan<double>> visit) => rows.InBatches(BatchRows, batch => visit(batch[0]));
}
