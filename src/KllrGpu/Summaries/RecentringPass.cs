using KllrGpu.Backends;
using KllrGpu.Cells;
using KllrGpu.Data;
using KllrGpu.Execution;
using KllrGpu.Rows;
using KllrGpu.Sums;

namespace KllrGpu.Summaries;

/// <summary>
/// Sums the rows of given cells about a line for each. Every row is first replaced by its residuals from its cell's
/// line, so that an ordinary pass about a line of zeros does the rest. The result has just those cells, in order.
/// </summary>
internal sealed class RecentringPass : SummaryPass
{
    private readonly CellScheme _scheme;
    private readonly IReadOnlyList<Cell> _cells;
    private readonly Frames _lines;

    public RecentringPass(CellScheme scheme, IReadOnlyList<Cell> cells, Frames lines, IBackend backend, long mostCells)
        : base(scheme, Zeros(lines.Model), backend, mostCells)
    {
        (_scheme, _cells, _lines) = (scheme, cells, lines);
        Fingerprint = Arrays.Fingerprint(lines.Values, Fingerprint);
    }

    public override ICellCollector Start() =>
        new Collector(base.Start(), new CellTable(_scheme.Binning, _cells), _lines);

    protected override CellSummary Empty()
    {
        CellSummary summary = base.Empty();
        foreach (Cell cell in _cells)
        {
            summary.Open(cell.Bounds, summary.Pivot.Values).Include(cell.Low, cell.High);
        }

        return summary;
    }

    private static Frames Zeros(Model model)
    {
        var frame = new Frames(model, 1);
        frame[0][Frame.Realization] = Frame.AsGiven;
        return frame;
    }

    private sealed class Collector(ICellCollector sums, CellTable table, Frames lines) : ICellCollector
    {
        private readonly RowBatch _residuals = RowBatch.Block(lines.Model.Columns);
        private readonly int[] _numbers = new int[ColumnBlock.Capacity];
        private readonly int[] _kept = new int[ColumnBlock.Capacity];

        public int Count => sums.Count;

        [MethodImpl(MethodImplOptions.AggressiveOptimization)]
        public bool TryAdd(RowBatch rows, long mostCells)
        {
            table.Locate(rows, _numbers);
            int kept = 0;
            for (int row = 0; row < rows.Count; row++)
            {
                int number = _numbers[row];
                (_kept[kept], _numbers[kept]) = (row, number - 1);
                kept += number == CellTable.Nowhere ? 0 : 1;
            }

            _residuals.Count = 0;
            _residuals.Append(rows, _kept.AsSpan(0, kept));
            RemoveLines();
            return kept == 0 || sums.TryAdd(_residuals, mostCells);
        }

        public bool TryFlush() => sums.TryFlush();

        public (IEnumerable<Cell> Cells, RowBatch Loose) Finish() => sums.Finish();

        [MethodImpl(MethodImplOptions.AggressiveOptimization)]
        private void RemoveLines()
        {
            (Model model, double[] frames) = (lines.Model, lines.Values);
            int size = model.FrameSize;
            Span<double> scales = _residuals[0];
            for (int j = 0; j < model.Responses; j++)
            {
                Span<double> values = _residuals[model.ResponseColumn(j)];
                (int level, int slope) = (model.Level(j), model.Slope(j, 0));
                for (int row = 0; row < values.Length; row++)
                {
                    ReadOnlySpan<double> line = frames.AsSpan(_numbers[row] * size, size);
                    Residual<Scalar> rest = Residual<Scalar>.Between(new(values[row]), new(line[level]));
                    for (int a = 1; a < model.Regressors; a++)
                    {
                        rest = rest.Less(
                            new(line[model.Slope(j, a)]), new(_residuals[a][row]), new(line[Frame.Origin(a)]));
                    }

                    values[row] = rest.Finish(new(line[slope]), new(scales[row]), new(line[Frame.Origin(0)])).Value;
                }
            }

            for (int a = 1; a < model.Regressors; a++)
            {
                Span<double> values = _residuals[a];
                for (int row = 0; row < values.Length; row++)
                {
                    values[row] -= frames[_numbers[row] * size + Frame.Origin(a)];
                }
            }
        }
    }
}
