using System.Runtime.CompilerServices;
using KllrGpu.Data;
using KllrGpu.Kernels;
using KllrGpu.Rows;
using KllrGpu.Summaries;
using KllrGpu.Sums;

namespace KllrGpu.Backends.Cpu;

/// <summary>Adds each row to its cell where it stands, so that a summary needs no sorting.</summary>
internal sealed class CellScatter<TLane>(ScatterLayout layout, Frames pivot, int groups) : ICellScatter
    where TLane : struct, ILane<TLane>
{
    private const int TileRows = PowerLines<TLane>.TileRows;

    private readonly PowerLines<TLane> _lines = new(layout, groups > 1);
    private readonly int[] _places = new int[ColumnBlock.Capacity + PowerLines<TLane>.RowsAhead];
    private readonly int _cellSize = groups * layout.Size;
    private Aligned _recent = new(0);
    private double[] _earlier = [];
    private long _recentRows;

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Add(RowBatch rows, ReadOnlySpan<int> numbers, int lastNumber)
    {
        Reserve(lastNumber + 1);
        CellSorter.Place(numbers[..rows.Count], rows.Keys, groups, layout.Size, _places);
        Terms<HostBuffer<double>, HostBuffer<int>> factors = layout.Factors.OnHost;
        Strided<HostBuffer<double>> frame = pivot.View(0), slots = _lines.Slots;
        for (int start = 0; start < rows.Count; start += TileRows)
        {
            int count = Math.Min(TileRows, rows.Count - start);
            factors.SetVariables<TLane>(frame, rows.View(start), count, slots);
            factors.Multiply<TLane>(count, slots);
            _lines.Add(rows, start, count, _places, _recent.Span);
        }

        // Rounding grows with the number of additions to one sum, so they are made in two stages.
        _recentRows += rows.Count;
        if (_recentRows > Math.Max(1 << 20, 16L * _recent.Length))
        {
            Settle();
        }
    }

    public double[] Sums(int number)
    {
        var sums = new double[layout.Places.Length * groups];
        ReadOnlySpan<double> recent = _recent.Span;
        for (int group = 0; group < groups; group++)
        {
            for (int sum = 0; sum < layout.Places.Length; sum++)
            {
                int place = number * _cellSize + group * layout.Size + layout.Places[sum];
                sums[sum * groups + group] = recent[place] + (place < _earlier.Length ? _earlier[place] : 0);
            }
        }

        return sums;
    }

    private void Reserve(int cells)
    {
        if (cells * _cellSize > _recent.Length)
        {
            var larger = new Aligned(Math.Max(2 * cells, 64) * _cellSize);
            _recent.Span.CopyTo(larger.Span);
            _recent = larger;
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Settle()
    {
        Array.Resize(ref _earlier, _recent.Length);
        Span<double> recent = _recent.Span;
        for (int i = 0; i < recent.Length; i += TLane.Count)
        {
            (TLane.Load(ref _earlier[i]) + TLane.Load(ref recent[i])).Store(ref _earlier[i]);
        }

        recent.Clear();
        _recentRows = 0;
    }
}
