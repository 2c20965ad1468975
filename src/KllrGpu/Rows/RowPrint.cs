using KllrGpu.Data;

namespace KllrGpu.Rows;

/// <summary>Hashes of a catalog's values, by which rows that come from no file are recognized.</summary>
internal static class RowPrint
{
    /// <summary>Different catalogs may open with one long run of equal rows, so only changes are counted.</summary>
    private const int Changes = 4096;

    /// <summary>A hash of the first rows that pass the filter and lack no value, or null if there are none.</summary>
    public static long? OfFirst(Catalog catalog, RowColumns columns, CancellationToken cancellation)
    {
        (ulong print, ulong last, int changes) = (0, 0, 0);
        foreach (ColumnBlock block in Blocks(catalog, columns, cancellation))
        {
            for (int row = 0; row < block.Rows; row++)
            {
                if (Of(block, row) is { } hash)
                {
                    changes += changes == 0 || hash != last ? 1 : 0;
                    (print, last) = (Counts.Key(print, hash), hash);
                    if (changes == Changes)
                    {
                        return (long)print;
                    }
                }
            }
        }

        return changes > 0 ? (long)print : null;
    }

    /// <summary>A hash of all such rows, and of their places.</summary>
    public static long OfAll(Catalog catalog, RowColumns columns, CancellationToken cancellation)
    {
        ulong print = 0;
        foreach (ColumnBlock block in Blocks(catalog, columns, cancellation))
        {
            for (int row = 0; row < block.Rows; row++)
            {
                print = Counts.Key(print, Of(block, row) ?? 1);
            }
        }

        return (long)print;
    }

    private static ulong? Of(ColumnBlock block, int row)
    {
        bool isUsable = block.Selected.IsEmpty || block.Selected[row];
        ulong hash = 1;
        for (int column = 0; column < block.Columns && isUsable; column++)
        {
            double value = block[column].Span[row];
            (isUsable, hash) = (double.IsFinite(value), Counts.Key(hash, BitConverter.DoubleToUInt64Bits(value)));
        }

        return isUsable ? hash : null;
    }

    private static IEnumerable<ColumnBlock> Blocks(Catalog catalog, RowColumns columns, CancellationToken cancellation)
    {
        var block = new ColumnBlock(columns.Stored);
        foreach (Chunk chunk in catalog.Read(columns.Request() with { Cancellation = cancellation }))
        {
            using (chunk)
            {
                for (int start = 0; start < chunk.Rows; start += ColumnBlock.Capacity)
                {
                    cancellation.ThrowIfCancellationRequested();
                    block.Read(chunk, start);
                    yield return block;
                }
            }
        }
    }
}
