using KllrGpu.Backends;
using KllrGpu.Backends.Cpu;
using KllrGpu.Cells;
using KllrGpu.Execution;
using KllrGpu.Methods;
using KllrGpu.Rows;
using KllrGpu.Sums;

namespace KllrGpu.Summaries;

/// <summary>The sums of every well-filled cell, by group, and the rows of all other cells.</summary>
internal sealed class CellSummary(CellScheme scheme, Frames pivot)
{
    private readonly Dictionary<long, Cell> _byIdentity = [];
    private readonly List<Cell> _cells = [];

    public CellScheme Scheme => scheme;

    public CellLayout Layout => scheme.Layout;

    public Binning Binning => scheme.Binning;

    public int Groups => scheme.Groups;

    /// <summary>The one frame that a cell starts from.</summary>
    public Frames Pivot => pivot;

    public IReadOnlyList<Cell> Cells => _cells;

    public RowBatch Loose { get; private set; } = new(scheme.Layout.Model.Columns, 0);

    /// <summary>Rows per batch when they are sorted by cell: enough that each cell gets a long run.</summary>
    public int BatchRows => Math.Min(1 << 18, (1 << 22) / Layout.Model.Columns);

    /// <summary>Fills an empty summary with cells that were stored, sorted by scale, and their loose rows.</summary>
    public CellSummary Holding(IEnumerable<Cell> cells, RowBatch loose)
    {
        foreach (Cell cell in cells)
        {
            _cells.Add(_byIdentity[cell.Bounds.Identity] = cell);
        }

        Loose = loose;
        return this;
    }

    /// <summary>Adds another summary of the same kind, without changing it.</summary>
    public void Add(CellSummary other)
    {
        foreach (Cell cell in other.Cells)
        {
            Add(cell);
        }

        AddRows([other.Loose]);
    }

    /// <summary>Adds a cell that has sums, without changing it. Call <see cref="AddRows"/> afterwards.</summary>
    /// <param name="cell">The cell.</param>
    /// <param name="narrower">Its width, if it is only a part of one of these cells.</param>
    public void Add(Cell cell, double? narrower = null)
    {
        CellBounds bounds = narrower is null ? cell.Bounds : Binning.Around(cell.Low);
        if (!_byIdentity.TryGetValue(bounds.Identity, out Cell? own))
        {
            own = Open(bounds, cell.Frame);
        }

        double[] from = FrameOf(cell), to = FrameOf(own);
        from[Frame.Width] = narrower ?? from[Frame.Width];
        own.Include(cell.Low, cell.High);
        Arrays.AddInto(own.Cancelled, cell.Cancelled);
        bool sameLine = from.AsSpan(Frame.Header).SequenceEqual(to.AsSpan(Frame.Header));
        if (sameLine && narrower is null)
        {
            Arrays.AddInto(own.Sums, cell.Sums);
            return;
        }

        var coefficients = new Strided<HostBuffer<double>>(new double[Layout.ToCell.Shape.Coefficients], 0);
        Layout.ToCell.OnHost.Prepare(new(to, 0), new(from, 0), coefficients);
        Layout.ToCell.OnHost.Apply<Scalar>(coefficients, new(cell.Sums, 0, Groups), new(own.Sums, 0, Groups), Groups);
        double[] totals = sameLine ? [] : Totals([cell]).Values;
        for (int check = 0; !sameLine && check < own.Cancelled.Length; check++)
        {
            own.Cancelled[check] += Layout.CancellationChecks[check].Magnitude(totals, from, to);
        }
    }

    /// <summary>Adds single rows. Those of cells that have sums, or that are now full enough, are summed.</summary>
    public void AddRows(IEnumerable<RowBatch> batches)
    {
        // They are few, so one thread will do.
        IBackend backend = CpuBackend.Create(new Workers(1, default));
        RowBatch rows = Loose;
        foreach (RowBatch batch in batches)
        {
            rows.Append(batch, 0, batch.Count);
        }

        List<Cell> opened = OpenFullCells(rows);
        if (opened.Count > 0)
        {
            AddSums(opened, Pass(opened, backend).Over(rows));
            Frames lines = new CellLines(Layout, Totals(opened), backend).Frames();
            foreach ((int place, Cell cell) in opened.Index())
            {
                cell.Frame = lines[place].ToArray();
                Array.Clear(cell.Sums);
            }
        }

        _cells.Sort((left, right) => left.Bounds.Start.CompareTo(right.Bounds.Start));
        Loose = new RowBatch(rows.Columns, 0);
        var reached = new HashSet<Cell>();
        for (int row = 0; row < rows.Count; row++)
        {
            if (_byIdentity.TryGetValue(Binning.Around(rows[0][row]).Identity, out Cell? cell))
            {
                reached.Add(cell);
            }
            else
            {
                Loose.Append(rows, row, 1);
            }
        }

        List<Cell> growing = _cells.FindAll(reached.Contains);
        AddSums(growing, Pass(growing, backend).Over(rows));
    }

    /// <summary>Adds a cell that has no rows yet.</summary>
    public Cell Open(CellBounds bounds, double[] frame)
    {
        var cell = new Cell(bounds)
        {
            Frame = frame,
            Sums = new double[Layout.Sums.Count * Groups],
            Cancelled = new double[Layout.CancellationChecks.Count],
        };
        _cells.Add(_byIdentity[bounds.Identity] = cell);
        return cell;
    }

    public Frames FramesOf(IReadOnlyList<Cell> cells)
    {
        var frames = new Frames(Layout.Model, cells.Count);
        for (int cell = 0; cell < cells.Count; cell++)
        {
            FrameOf(cells[cell]).CopyTo(frames[cell]);
        }

        return frames;
    }

    /// <summary>The sums of cells over all their groups.</summary>
    public CellSums Totals(IReadOnlyList<Cell> cells)
    {
        int sums = Layout.Sums.Count;
        var totals = new double[cells.Count * sums];
        for (int cell = 0; cell < cells.Count; cell++)
        {
            AddUp(cells[cell].Sums, Groups, totals.AsSpan(cell * sums, sums));
        }

        return new CellSums(FramesOf(cells), Realizations.OnePerFrame, totals);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void AddUp(double[] values, int groups, Span<double> totals)
    {
        for (int sum = 0; sum < totals.Length; sum++)
        {
            double total = 0;
            foreach (double value in values.AsSpan(sum * groups, groups))
            {
                total += value;
            }

            totals[sum] = total;
        }
    }

    private double[] FrameOf(Cell cell)
    {
        double[] frame = [.. cell.Frame];
        (frame[Frame.Scale], frame[Frame.Width]) = (cell.Bounds.Centre, Binning.WidthAt(cell.Bounds.Start));
        (frame[Frame.Low], frame[Frame.High]) = (cell.Low, cell.High);
        return frame;
    }

    private List<Cell> OpenFullCells(RowBatch rows)
    {
        var table = new CellTable(Binning, rows.Columns, mostCells: int.MaxValue);
        table.Locate(rows, new int[rows.Count]);
        return [.. table.Summed
            .Where(cell => !_byIdentity.ContainsKey(cell.Bounds.Identity))
            .Select(cell => Open(cell.Bounds, pivot.Values))];
    }

    /// <summary>The pass that sums the rows of some cells, as [cell, group, sum].</summary>
    private RowSumsPass Pass(List<Cell> cells, IBackend backend) => new(
        backend, Layout.Terms, FramesOf(cells), cells.Count * Groups, Realizations.OnePerFrame,
        () => new CellSorter(Binning, cells, Groups));

    private void AddSums(List<Cell> cells, double[] sums)
    {
        for (int i = 0, count = Layout.Sums.Count; i < sums.Length; i++)
        {
            (int target, int sum) = Math.DivRem(i, count);
            cells[target / Groups].Sums[sum * Groups + target % Groups] += sums[i];
        }
    }
}
