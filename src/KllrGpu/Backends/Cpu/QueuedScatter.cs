using KllrGpu.Rows;
using KllrGpu.Sums;
using static System.Runtime.CompilerServices.MethodImplOptions;
using Page = KllrGpu.Backends.Cpu.GroupQueues.Page;

namespace KllrGpu.Backends.Cpu;

/// <summary>
/// The scatter of layouts with many lines, whose sums are too large for any cache. Rows wait in
/// <see cref="GroupQueues"/>, and a page of them is added up in registers, so its group's sums are fetched only once.
/// </summary>
internal sealed class QueuedScatter<TLane>(ScatterLayout layout, Frames pivot, int expectedGroups) : IRowScatter
    where TLane : struct, ILane<TLane>
{
    private const int Line = ScatterLayout.Line;
    private const int PageRows = GroupQueues.PageRows;

    /// <summary>The pages whose factors are evaluated together. Those stay in the first cache.</summary>
    private const int TilePages = 4;
    private const int TileRows = TilePages * PageRows;
    private const int Stride = FactorTile<TLane>.Stride;

    /// <summary>Five lines, of even rows and of odd ones, are enough sums to keep the multipliers busy.</summary>
    private const int LinesTogether = 5;

    private readonly GroupQueues _queues = new(layout.Factors.Shape.Model.Columns, expectedGroups);
    private readonly RowBatch _rows = RowBatch.Block(layout.Factors.Shape.Model.Columns);
    private readonly FactorTile<TLane> _factors = new(layout, pivot);
    private readonly Aligned _powers = new(TileRows * Line);
    private readonly int _size = layout.Size;

    public int PlacesPerGroup => 1;

    [MethodImpl(AggressiveOptimization)]
    public void Add(RowBatch rows, ReadOnlySpan<int> places, Span<double> sums)
    {
        _queues.GrowTo(sums.Length / _size);
        for (int start = 0; start < rows.Count; start += RowBatch.FetchRows)
        {
            int fetched = _queues.Ready.Length;
            rows.FetchAhead(start);
            _queues.Append(rows, start, places[start..Math.Min(start + RowBatch.FetchRows, rows.Count)]);
            foreach (Page page in _queues.Ready[fetched..])
            {
                _queues.Fetch(page);
            }

            if (_queues.Ready.Length >= 3 * TilePages)
            {
                AddReady(sums);
            }
        }
    }

    public void Flush(Span<double> sums)
    {
        for (int group = 0; group < _queues.Groups; group++)
        {
            _queues.Close(group);
            if (_queues.Ready.Length >= TilePages || group == _queues.Groups - 1)
            {
                AddReady(sums);
            }
        }
    }

    [MethodImpl(AggressiveOptimization)]
    private void AddReady(Span<double> sums)
    {
        for (ReadOnlySpan<Page> ready = _queues.Ready; !ready.IsEmpty;)
        {
            int count = Math.Min(TilePages, ready.Length);
            AddTile(ready[..count], sums);
            ready = ready[count..];
        }

        _queues.Reuse();
    }

    [MethodImpl(AggressiveOptimization | NoInlining)]
    private void AddTile(ReadOnlySpan<Page> pages, Span<double> sums)
    {
        _rows.Count = pages.Length * PageRows;
        for (int page = 0; page < pages.Length; page++)
        {
            _queues.CopyTo(pages[page], _rows, page * PageRows);
        }

        _factors.Evaluate(_rows, 0, _rows.Count);
        for (int power = 0; power < PowerLine<TLane>.HalfLine; power += TLane.Count)
        {
            RaisePositions(ref _factors.Positions, _rows.Count, power, ref _powers.Span[power]);
        }

        for (int page = 0; page < pages.Length; page++)
        {
            Span<double> own = sums.Slice(pages[page].Group * _size, _size);
            for (int power = 0; power < Line; power += TLane.Count)
            {
                AddPage(
                    pages[page].Count, ref _powers.Span[page * PageRows * Line + power],
                    ref Unsafe.Add(ref _factors.First, page * PageRows), _size / Line, ref own[power]);
            }
        }
    }

    [MethodImpl(AggressiveOptimization | NoInlining)]
    private static void RaisePositions(ref double positions, nint count, int power, ref double lines)
    {
        var powersOf = new PositionPowers<TLane>(power);
        for (nint row = 0; row < count; row += 2)
        {
            powersOf.Of(TLane.Of(Unsafe.Add(ref positions, row))).Store(ref lines, 0);
            powersOf.Of(TLane.Of(Unsafe.Add(ref positions, row + 1))).Store(ref lines, 1);
            lines = ref Unsafe.Add(ref lines, 2 * Line);
        }
    }

    /// <summary>The last turn may read a few slots beyond the factors. Those hold the variables.</summary>
    [MethodImpl(AggressiveOptimization | NoInlining)]
    private static void AddPage(nint rows, ref double powers, ref double factors, nint lines, ref double sums)
    {
        for (; lines > 0; lines -= LinesTogether)
        {
            TLane a = TLane.Of(0), b = a, c = a, d = a, e = a, a2 = a, b2 = a, c2 = a, d2 = a, e2 = a;
            nint soon = Prefetch.AddressOf(in sums);
            for (nint line = 0; line < LinesTogether; line++)
            {
                Prefetch.Soon(soon, line * Line);
            }

            ref double power = ref powers, factor = ref factors;
            nint left = rows;
            for (; left > 1; left -= 2)
            {
                AddRow(ref power, ref factor, 0, ref a, ref b, ref c, ref d, ref e);
                AddRow(ref power, ref factor, 1, ref a2, ref b2, ref c2, ref d2, ref e2);
                power = ref Unsafe.Add(ref power, 2 * Line);
                factor = ref Unsafe.Add(ref factor, 2);
            }

            if (left > 0)
            {
                AddRow(ref power, ref factor, 0, ref a, ref b, ref c, ref d, ref e);
            }

            AddLine(ref sums, 0, lines, a + a2);
            AddLine(ref sums, 1, lines, b + b2);
            AddLine(ref sums, 2, lines, c + c2);
            AddLine(ref sums, 3, lines, d + d2);
            AddLine(ref sums, 4, lines, e + e2);
            sums = ref Unsafe.Add(ref sums, LinesTogether * Line);
            factors = ref Unsafe.Add(ref factors, LinesTogether * Stride);
        }
    }

    [MethodImpl(AggressiveInlining)]
    private static void AddRow(
        ref double powers, ref double factors, nint row, ref TLane a, ref TLane b, ref TLane c, ref TLane d,
        ref TLane e)
    {
        TLane line = TLane.Load(ref Unsafe.Add(ref powers, row * Line));
        TLane.AddProduct(ref a, line, TLane.Of(Unsafe.Add(ref factors, row)));
        TLane.AddProduct(ref b, line, TLane.Of(Unsafe.Add(ref factors, row + Stride)));
        TLane.AddProduct(ref c, line, TLane.Of(Unsafe.Add(ref factors, row + 2 * Stride)));
        TLane.AddProduct(ref d, line, TLane.Of(Unsafe.Add(ref factors, row + 3 * Stride)));
        TLane.AddProduct(ref e, line, TLane.Of(Unsafe.Add(ref factors, row + 4 * Stride)));
    }

    [MethodImpl(AggressiveInlining)]
    private static void AddLine(ref double sums, nint line, nint lines, TLane value)
    {
        if (line < lines)
        {
            (value + TLane.Load(ref Unsafe.Add(ref sums, line * Line))).Store(ref Unsafe.Add(ref sums, line * Line));
        }
    }
}
