using System.Buffers;
using KllrGpu.Data;

namespace KllrGpu.Catalogs.Text.Rows;

/// <summary>The numbers of one block, in pooled arrays that the chunk owns.</summary>
internal sealed class ParsedRows(double[][] columns, int rows) : Chunk(0, rows)
{
    private double[][] _columns = columns;

    public override void Read(int start, ColumnBlock block)
    {
        for (int column = 0; column < block.Columns; column++)
        {
            block.Lend(column, _columns[column].AsMemory(start));
        }
    }

    public override void Dispose()
    {
        foreach (double[] column in Interlocked.Exchange(ref _columns, []))
        {
            ArrayPool<double>.Shared.Return(column);
        }

        base.Dispose();
    }
}
