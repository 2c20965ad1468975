using KllrGpu.Execution;
using KllrGpu.Sums;

namespace KllrGpu.Backends.Cpu;

/// <summary>
/// Adds resampled cells to points. One strip of realizations is drawn for a block of cells, and goes to every point
/// while it is in cache. Threads share out the strips, so their number cannot change a bit of the sums.
/// </summary>
internal sealed class CpuGroupCombiner<TLane, TWords>(
    Workers workers, TransferProgram transfer, GroupSums groups, Frames points, Realizations realizations)
    where TLane : struct, ILane<TLane>
    where TWords : struct, IWords<TWords>
{
    private const int Strip = Realizations.Strip;
    private const int TileRows = CountProduct<TLane, TWords>.TileRows;

    /// <summary>The coefficients that are prepared at a time. Every strip reads them from the second cache.</summary>
    private const int MostCoefficients = 1 << 16;

    private readonly WindowPolynomials _polynomials = new(transfer);
    private readonly StripMove _move = new(transfer);
    private readonly int _strips = realizations.Stride / Strip;
    private readonly Scratch?[] _scratch = new Scratch?[workers.Threads];

    /// <summary>Adds to sums that lie as [point, sum, realization].</summary>
    public void AddTo(double[] sums)
    {
        List<CellBlock> blocks = CellBlock.Of(groups);
        int lines = points.Count * transfer.TargetSums, waitingLines = points.Count * transfer.Shape.Sources;
        long size = Math.Max(1, (long)points.Count * BlockTransfer.Size(transfer, _polynomials));
        var prepared = new BlockTransfer[Math.Max(1, MostCoefficients / size)];
        (Aligned totals, Aligned waiting) = (new(_strips * lines * Strip), new(_strips * waitingLines * Strip));
        for (int first = 0; first < blocks.Count; first += prepared.Length)
        {
            int count = Math.Min(prepared.Length, blocks.Count - first);
            workers.Run(count, (i, _) =>
                (prepared[i] ??= new(transfer, _polynomials, groups.Frames, points)).Prepare(blocks[first + i]));
            workers.Run(_strips, (strip, thread) =>
            {
                Scratch scratch = _scratch[thread] ??= new Scratch(transfer);
                Span<double> own = waiting.Span.Slice(strip * waitingLines * Strip, waitingLines * Strip);
                foreach (BlockTransfer block in prepared.AsSpan(0, count))
                {
                    if (block.ReachesAny)
                    {
                        Resample(block.Block.Cells, new(realizations.First + strip * Strip, Strip), scratch);
                        block.Weigh(scratch.Weighing, scratch.Block.Span, own);
                    }

                    block.Move<TLane>(_move, own, totals.Span.Slice(strip * lines * Strip, lines * Strip));
                }
            });
        }

        workers.Run(_strips, (strip, _) =>
        {
            for (int line = 0; line < lines; line++)
            {
                Arrays.AddInto(
                    sums.AsSpan((line * _strips + strip) * Strip),
                    totals.Span.Slice((strip * lines + line) * Strip, Strip));
            }
        });
    }

    /// <summary>Leaves the sums of some cells in the scratch space, as [sum, cell, realization].</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Resample(ReadOnlySpan<int> cells, Realizations strip, Scratch scratch)
    {
        for (int sum = 0; sum < scratch.Lines.Length; sum++)
        {
            scratch.Lines[sum] = new ProductLine(sum * groups.Groups, sum * cells.Length * Strip);
        }

        scratch.Block.Span[..(scratch.Lines.Length * cells.Length * Strip)].Clear();
        for (int i = 0; i < cells.Length; i++)
        {
            ReadOnlySpan<ulong> keys = groups.Keys.AsSpan(cells[i] * groups.Groups, groups.Groups);
            for (int first = 0; first < groups.Groups; first += TileRows)
            {
                scratch.Counting.Add(
                    groups.Draw, keys.Slice(first, Math.Min(TileRows, keys.Length - first)), strip,
                    groups.Values[cells[i]].AsSpan(first), scratch.Block.Span[(i * Strip)..], scratch.Lines);
            }
        }
    }

    private sealed class Scratch(TransferProgram transfer)
    {
        public Aligned Block { get; } = new(transfer.CellSums * CellBlock.MostCells * Strip);

        public ProductLine[] Lines { get; } = new ProductLine[transfer.CellSums];

        public CountProduct<TLane, TWords> Counting { get; } = new();

        public StripProduct<TLane> Weighing { get; } = new();
    }
}
