using KllrGpu.Execution;
using KllrGpu.Rows;
using KllrGpu.Sums;

namespace KllrGpu.Backends.Cpu;

/// <summary>
/// Sums in many realizations, with realizations across the lanes. Threads share out targets and realizations, never
/// rows, so there is one copy of the sums and each is added to in a fixed order.
/// </summary>
internal sealed class CpuRealizationSums<TLane, TWords>(
    Workers workers, TermProgram program, Frames frames, int targets, Realizations realizations) : IRowSums
    where TLane : struct, ILane<TLane>
    where TWords : struct, IWords<TWords>
{
    private const int TileRows = CountProduct<TLane, TWords>.TileRows;

    /// <summary>Segments over the same rows share their counts, up to this many slots, which fill 256 KiB.</summary>
    private const int SharedSlots = 256;

    private readonly int _sharing = Math.Max(1, SharedSlots / program.Shape.Slots);
    private readonly double[] _sums = new double[checked(targets * program.Shape.Sums * realizations.Stride)];
    private readonly Scratch?[] _scratch = new Scratch?[workers.Threads];

    public double[] Finish() => _sums;

    public Action Prepare(RowBatch rows, RowOrder order, int thread)
    {
        RowBatch sorted = order.Apply(rows);
        return () => Add(sorted, order.Segments);
    }

    private void Add(RowBatch rows, Segment[] segments)
    {
        // Where each run of segments over the same rows starts.
        var runs = new List<int>();
        for (int i = 0; i < segments.Length; i++)
        {
            if (i == 0 || i - runs[^1] == _sharing
                || (segments[i].Start, segments[i].Count) != (segments[i - 1].Start, segments[i - 1].Count))
            {
                runs.Add(i);
            }
        }

        // A wider band evaluates each term less often. A narrower one gives more threads work.
        int stride = realizations.Stride, band = 16 * Realizations.Strip;
        while (band > Realizations.Strip && runs.Count * ((stride + band - 1) / band) < 2 * workers.Threads)
        {
            band /= 2;
        }

        int bands = (stride + band - 1) / band, count = runs.Count;
        runs.Add(segments.Length);
        workers.Run(count * bands, (item, thread) =>
        {
            int run = item / bands, first = item % bands * band;
            Scratch scratch = _scratch[thread] ??= new Scratch(program.Shape, _sharing);
            Add(rows, segments.AsSpan(runs[run]..runs[run + 1]), first, Math.Min(band, stride - first), scratch);
        });
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Add(RowBatch rows, ReadOnlySpan<Segment> run, int first, int band, Scratch scratch)
    {
        int sums = program.Shape.Sums, size = program.Shape.Slots * TileRows;
        Span<ProductLine> lines = scratch.Lines.AsSpan(0, run.Length * sums);
        for (int line = 0; line < lines.Length; line++)
        {
            (int segment, int sum) = Math.DivRem(line, sums);
            lines[line] = new ProductLine(
                segment * size + sum * TileRows, (run[segment].Target * sums + sum) * realizations.Stride + first);
        }

        var drawn = new Realizations(realizations.First + first, band);
        for (int start = run[0].Start, end = start + run[0].Count; start < end; start += TileRows)
        {
            workers.Cancellation.ThrowIfCancellationRequested();
            int count = Math.Min(TileRows, end - start);
            for (int segment = 0; segment < run.Length; segment++)
            {
                Strided<HostBuffer<double>> slots = scratch.Terms.View(segment * size, TileRows);
                program.OnHost.Weigh<TLane>(frames.View(run[segment].Frame), rows.View(start), count, slots);
                program.OnHost.Multiply<TLane>(count, slots);
            }

            scratch.Product.Add(Draw.Poisson, rows.Keys.AsSpan(start, count), drawn, scratch.Terms.Span, _sums, lines);
        }
    }

    private sealed class Scratch(TermShape shape, int segments)
    {
        public Aligned Terms { get; } = new(segments * shape.Slots * TileRows);

        public ProductLine[] Lines { get; } = new ProductLine[segments * shape.Sums];

        public CountProduct<TLane, TWords> Product { get; } = new();
    }
}
