using KllrGpu.Catalogs.Expressions;
using KllrGpu.Data;

namespace KllrGpu.Catalogs.Tables;

/// <summary>A table's rows as a query sees them. The work is done by the thread that reads the chunk.</summary>
internal sealed class EvaluatedChunk(Chunk stored, BoundTable table, IDisposable file)
    : Chunk(stored.FirstRow, stored.Rows)
{
    private ColumnBlock? _inputs;
    private Evaluator? _evaluator;
    private bool _disposed;

    public override void Read(int start, ColumnBlock block)
    {
        _inputs ??= new ColumnBlock(table.Fields.Length);
        _inputs.Read(stored, start);
        for (int input = 0; input < table.Missing.Length; input++)
        {
            table.Missing[input].Blank(_inputs, input);
        }

        _evaluator ??= new Evaluator(table.Query);
        _evaluator.Evaluate(_inputs, block);
    }

    public override void Dispose()
    {
        if (!_disposed)
        {
            _disposed = true;
            stored.Dispose();
            file.Dispose();
        }

        base.Dispose();
    }
}
