using KllrGpu.Sums;

namespace KllrGpu.Backends.Cpu;

/// <summary>
/// The coefficients that take a <see cref="CellBlock"/> to every point. Weighing needs no line, so it is one matrix
/// product for the block, and its results are moved to each point's line only once, after the last block on a line.
/// </summary>
internal sealed class BlockTransfer(TransferProgram program, WindowPolynomials polynomials, Frames cells, Frames points)
{
    private const int Strip = Realizations.Strip;

    /// <summary>As [point, term, cell].</summary>
    private readonly double[] _terms = new double[points.Count * polynomials.Terms * CellBlock.MostCells];

    private readonly double[] _scratch = new double[program.Shape.Coefficients];
    private readonly List<ProductLine> _reached = [];
    private readonly List<int> _moved = [];
    private double[] _moves = [];

    public CellBlock Block { get; private set; }

    public bool ReachesAny => _reached.Count > 0;

    /// <summary>The most doubles that it holds for each point.</summary>
    public static int Size(TransferProgram program, WindowPolynomials polynomials) =>
        polynomials.Terms * CellBlock.MostCells + program.Shape.Coefficients;

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Prepare(CellBlock block)
    {
        Block = block;
        _reached.Clear();
        _moved.Clear();
        int count = block.Cells.Length, size = polynomials.Terms * count;
        for (int point = 0; point < points.Count; point++)
        {
            int first = FirstReaching(block.Cells, point);
            if (first < count)
            {
                _terms.AsSpan(point * size, size).Clear();
                _reached.Add(new ProductLine(point * size, point * program.Shape.Sources * Strip));
            }

            for (int i = first; i < count; i += 1 + FirstReaching(block.Cells[(i + 1)..], point))
            {
                polynomials.Prepare(
                    points.View(point), cells.View(block.Cells[i]), Origin(point), _scratch,
                    new(_terms, point * size + i, count));
            }

            if (block.IsLast && FirstReaching(block.OnLine, point) < block.OnLine.Length)
            {
                PrepareMove(point);
            }
        }
    }

    /// <summary>Adds the block's sums, as [sum, cell, realization], to those that wait to be moved.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Weigh<TLane>(StripProduct<TLane> product, Span<double> sums, Span<double> waiting)
        where TLane : struct, ILane<TLane>
    {
        int count = Block.Cells.Length;
        for (int source = 0; source < polynomials.Sources.Length; source++)
        {
            (int firstSum, int firstTerm, int length) = polynomials.Sources[source];
            product.Add(
                sums.Slice(firstSum * count * Strip, length * count * Strip), _terms.AsSpan(firstTerm * count),
                waiting[(source * Strip)..], CollectionsMarshal.AsSpan(_reached));
        }
    }

    /// <summary>After a line's last block, empties what waits into the totals, as [point, sum, realization].</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Move<TLane>(StripMove move, Span<double> waiting, Span<double> totals)
        where TLane : struct, ILane<TLane>
    {
        int sources = program.Shape.Sources * Strip, targets = program.TargetSums * Strip;
        foreach (int point in _moved)
        {
            Span<double> own = waiting.Slice(point * sources, sources);
            move.Add<TLane>(_moves.AsSpan(point * _scratch.Length), own, totals.Slice(point * targets, targets));
            own.Clear();
        }
    }

    /// <summary>
    /// Offsets are counted from as near the point as the line's rows reach. A line that was fitted to one cell can be
    /// very steep, so anywhere beyond them its residuals would cancel.
    /// </summary>
    private double Origin(int point) => Math.Clamp(
        points[point][Frame.Origin(0)], cells[Block.OnLine[0]][Frame.Low], cells[Block.OnLine[^1]][Frame.High]);

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private int FirstReaching(ReadOnlySpan<int> some, int point)
    {
        int first = 0;
        while (first < some.Length && !program.OnHost.Reaches(points.View(point), cells.View(some[first])))
        {
            first++;
        }

        return first;
    }

    /// <summary>What waits is like the sums of one cell of width 1 about the origin.</summary>
    private void PrepareMove(int point)
    {
        double[] frame = cells[Block.OnLine[0]].ToArray();
        (frame[Frame.Scale], frame[Frame.Width], frame[Frame.Low], frame[Frame.High]) = (Origin(point), 1, -1, 1);
        Array.Resize(ref _moves, points.Count * _scratch.Length);
        program.OnHost.PrepareMove(points.View(point), new(frame, 0), new(_moves, point * _scratch.Length));
        _moved.Add(point);
    }
}
