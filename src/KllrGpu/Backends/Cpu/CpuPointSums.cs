using KllrGpu.Execution;
using KllrGpu.Rows;
using KllrGpu.Sums;

namespace KllrGpu.Backends.Cpu;

/// <summary>One set of sums per frame, with rows across the lanes.</summary>
internal sealed class CpuPointSums<TLane>(Workers workers, TermProgram program, Frames frames, int targets) : IRowSums
    where TLane : struct, ILane<TLane>
{
    private readonly int _tileRows = program.Shape.Slots <= 20 ? 256 : 64;
    private readonly double[] _sums = new double[checked(targets * program.Shape.Sums)];
    private readonly Aligned?[] _tiles = new Aligned?[workers.Threads];

    public double[] Finish() => _sums;

    public Action Prepare(RowBatch rows, RowOrder order, int thread)
    {
        RowBatch sorted = order.Apply(rows);
        return () => workers.Run(order.Segments.Length, (segment, own) => Add(sorted, order.Segments[segment], own));
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Add(RowBatch rows, Segment segment, int thread)
    {
        int sums = program.Shape.Sums, size = program.Shape.Slots * _tileRows;
        Aligned tile = _tiles[thread] ??= new Aligned(size + sums * TLane.Count);
        Span<double> totals = tile.Span[size..];
        Strided<HostBuffer<double>> frame = frames.View(segment.Frame), slots = tile.View(0, _tileRows);
        totals.Clear();
        for (int start = segment.Start, end = start + segment.Count; start < end; start += _tileRows)
        {
            workers.Cancellation.ThrowIfCancellationRequested();
            int count = Math.Min(_tileRows, end - start);
            program.OnHost.Weigh<TLane>(frame, rows.View(start), count, slots);
            if (frame[Frame.Realization] >= 0)
            {
                Resample(tile.Span[..count], rows.Keys.AsSpan(start, count), (int)frame[Frame.Realization]);
            }

            program.OnHost.Multiply<TLane>(count, slots);
            for (int sum = 0; sum < sums; sum++)
            {
                Accumulate(tile.Span.Slice(sum * _tileRows, _tileRows), count, ref totals[sum * TLane.Count]);
            }
        }

        for (int i = 0; i < totals.Length; i++)
        {
            _sums[segment.Target * sums + i / TLane.Count] += totals[i];
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void Resample(Span<double> kernel, ReadOnlySpan<ulong> keys, int realization)
    {
        for (int row = 0; row < kernel.Length; row++)
        {
            if (kernel[row] > 0)
            {
                kernel[row] *= Counts.Of(Draw.Poisson, keys[row], realization);
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void Accumulate(Span<double> terms, int count, ref double total)
    {
        int step = 2 * TLane.Count, padded = (count + step - 1) / step * step;
        if (padded > count)
        {
            terms[count..padded].Clear();
        }

        TLane even = TLane.Of(0), odd = even;
        for (int i = 0; i < padded; i += step)
        {
            even += TLane.Load(ref terms[i]);
            odd += TLane.Load(ref Unsafe.Add(ref terms[i], TLane.Count));
        }

        (TLane.Load(ref total) + (even + odd)).Store(ref total);
    }
}
