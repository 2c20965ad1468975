using KllrGpu.Data;

namespace KllrGpu.Rows;

/// <summary>Keeps the usable rows of each block, and refuses bad errors and weights. One thread owns it.</summary>
internal sealed class RowCleaner(Catalog catalog, RowColumns columns, ulong? seed)
{
    /// <summary>A row's identity is its file's place, above this many bits of row number.</summary>
    public const int RowBits = 40;

    private readonly Model _model = columns.Model;
    private readonly ColumnBlock _block = new(columns.Stored);
    private readonly ColumnScan[] _scans = new ColumnScan[columns.Stored];
    private readonly RowBatch _rows = RowBatch.Block(columns.Names.Count, withSources: true);

    public RowTally Tally { get; } = new(columns.Names.Count);

    /// <summary>Whether a row's key is its place in its block.</summary>
    public bool NumbersRows { get; init; }

    /// <summary>The usable rows of the block from <paramref name="start"/>, valid until the next call.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public RowBatch Read(Chunk chunk, int start)
    {
        _block.Read(chunk, start);
        _rows.Count = _block.Rows;
        bool clean = _block.Selected.IsEmpty;
        for (int column = 0; column < _scans.Length; column++)
        {
            ReadOnlySpan<double> source = _block[column].Span;
            _rows.Sources[column] = Prefetch.AddressOf(in source[0]);
            ColumnScan scan = _scans[column] = ColumnScan.Copy(source, _rows[column]);
            clean &= scan.Finite && (column < _model.ErrorColumn(0) || column >= _model.Columns || scan.Low > 0);
        }

        if (columns.EndsInFile)
        {
            _rows[_scans.Length].Fill(chunk.File);
        }

        long first = chunk.FirstRow + start;
        SetKeys(((ulong)chunk.File << RowBits) + (ulong)first);
        if (!clean)
        {
            Compact(chunk.File, first);
        }

        for (int column = 0; column < _scans.Length; column++)
        {
            ColumnScan scan = clean ? _scans[column] : ColumnScan.Of(_rows[column]);
            Tally.Cover(column, scan.Low, scan.High);
        }

        Tally.Read += _block.Rows;
        Tally.Used += _rows.Count;
        (Tally.Low, Tally.High) = (Tally.Lows[0], Tally.Highs[0]);
        return _rows;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void SetKeys(ulong firstIdentity)
    {
        Span<ulong> keys = _rows.Keys.AsSpan(0, _rows.Count);
        if (NumbersRows)
        {
            for (int row = 0; row < keys.Length; row++)
            {
                keys[row] = (ulong)row;
            }
        }
        else if (seed is not null && columns.Cluster is { } cluster)
        {
            // Adding 0 turns −0 into 0.
            ReadOnlySpan<double> clusters = _rows[cluster];
            for (int row = 0; row < keys.Length; row++)
            {
                keys[row] = Counts.Key(seed.Value, BitConverter.DoubleToUInt64Bits(clusters[row] + 0.0));
            }
        }
        else if (seed is not null)
        {
            Counts.Keys(seed.Value, firstIdentity, keys);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Compact(int file, long first)
    {
        ReadOnlySpan<bool> selected = _block.Selected;
        int kept = 0, columnCount = _rows.Columns;
        for (int row = 0; row < _rows.Count; row++)
        {
            if ((selected.IsEmpty || selected[row]) && IsUsable(_rows.View(row), file, first + row))
            {
                Strided<HostBuffer<double>> from = _rows.View(row), to = _rows.View(kept);
                for (int column = 0; column < columnCount; column++)
                {
                    to[column] = from[column];
                }

                _rows.Keys[kept++] = _rows.Keys[row];
            }
        }

        _rows.Count = kept;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private bool IsUsable(Strided<HostBuffer<double>> values, int file, long row)
    {
        if (_model.Weights != 0 && values[_model.WeightColumn] == 0)
        {
            return false;
        }

        bool finite = true;
        for (int column = 0; column < _rows.Columns; column++)
        {
            if (!double.IsFinite(values[column]))
            {
                Tally.Missing[column]++;
                Tally.LogsOfZero[column] += double.IsNegativeInfinity(values[column]) ? 1 : 0;
                finite = false;
            }
        }

        if (!finite)
        {
            Tally.Dropped++;
            return false;
        }

        for (int column = _model.ErrorColumn(0); column < _model.Columns; column++)
        {
            if (values[column] <= 0)
            {
                throw Refusal(column, values[column], file, row);
            }
        }

        return true;
    }

    private CatalogException Refusal(int column, double value, int file, long row)
    {
        string rule = column == _model.WeightColumn ? "Weights cannot be negative" : "Errors must be above 0";
        return new CatalogException(
            FormattableString.Invariant(
                $"{rule}, but '{columns.Names[column]}' is {value} in {catalog.DescribeRow(file, row)}. ")
            + "Correct such rows, or filter them out.");
    }
}
