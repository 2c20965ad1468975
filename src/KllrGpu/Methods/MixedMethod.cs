using KllrGpu.Backends;
using KllrGpu.Rows;
using KllrGpu.Sums;

namespace KllrGpu.Methods;

/// <summary>One method for most points, and the direct method for a few that it cannot serve.</summary>
internal sealed class MixedMethod(IMethod most, DirectMethod direct, Grid directPoints) : IMethod
{
    private readonly HashSet<(double, double)> _direct = [.. directPoints.Scales.Zip(directPoints.Widths)];

    public long BytesPerRealization => most.BytesPerRealization;

    public int PreferredBatch => direct.PreferredBatch;

    public bool ResamplesRows => true;

    public long GroupWork => most.GroupWork;

    public RowSource? Rows => direct.Rows;

    public async Task<double[]> Sum(IBackend backend, Frames points, Realizations realizations)
    {
        ILookup<IMethod, int> byMethod = Enumerable.Range(0, points.Count).ToLookup(
            point => _direct.Contains((points[point][Frame.Scale], points[point][Frame.Width])) ? direct : most);
        double[][] each = await direct.Rows.Whole.Services.Scheduler.Together(
            byMethod, own => own.Key.Sum(backend, points.Pick([.. own]), realizations));
        var sums = new double[each.Sum(own => own.Length)];
        int length = sums.Length / points.Count;
        foreach ((IEnumerable<int> own, double[] values) in byMethod.Zip(each))
        {
            foreach ((int place, int point) in own.Index())
            {
                Array.Copy(values, place * length, sums, point * length, length);
            }
        }

        return sums;
    }

    public Task<double[]> Mark(int points, Action<ReadOnlySpan<double>, double[]> mark) => most.Mark(points, mark);

    public IMethod? For(SumLayout other) => most.For(other);

    public double[] KnownScales() => most.KnownScales();
}
