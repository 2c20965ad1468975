using KllrGpu.Backends;
using KllrGpu.Rows;
using KllrGpu.Sums;

namespace KllrGpu.Methods;

/// <summary>Weighs every row at every point.</summary>
internal sealed class DirectMethod(RowSource rows, SumLayout layout) : IMethod
{
    public long BytesPerRealization => 0;

    public int PreferredBatch => 2048;

    public bool ResamplesRows => true;

    public RowSource Rows => rows;

    /// <summary>Whether threads share out the rows, for a few points on a backend that has one thread.</summary>
    public bool SharesRows { get; init; }

    /// <summary>The pass that adds every row to every point.</summary>
    public static RowSumsPass Pass(
        IBackend backend, SumLayout layout, Frames points, Realizations realizations, bool sharesRows = false) => new(
        backend, layout.Terms, points, points.Count, realizations)
        {
            BatchRows = sharesRows ? null : 1 << 15,
        };

    public Task<double[]> Sum(IBackend backend, Frames points, Realizations realizations) =>
        rows.Read(Pass(backend, layout, points, realizations, SharesRows));

    public IMethod? For(SumLayout other) => rows.IsSmall ? new DirectMethod(rows, other) : null;

    public double[] KnownScales() => rows.Head[0].ToArray();

    public Task<double[]> Mark(int points, Action<ReadOnlySpan<double>, double[]> mark) =>
        rows.Read(new SumPass(points, (marks, block) => mark(block[0], marks)) { Fingerprint = points });
}
