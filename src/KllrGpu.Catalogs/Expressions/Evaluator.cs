using KllrGpu.Data;

namespace KllrGpu.Catalogs.Expressions;

/// <summary>Runs a query's steps on a block of rows at a time, with a stack of whole columns. For one thread.</summary>
internal sealed class Evaluator(Query query)
{
    private readonly List<double[]> _stack = [];

    /// <summary>Fills the outputs, and returns the condition's verdicts, which are none if there is none.</summary>
    public ReadOnlySpan<double> Evaluate(ColumnBlock inputs, ColumnBlock outputs)
    {
        for (int column = 0; column < query.Outputs.Length; column++)
        {
            if (query.Outputs[column] is [{ Operation: Operation.Input } bare])
            {
                outputs.Lend(column, inputs[bare.Input]);
            }
            else
            {
                Run(query.Outputs[column], inputs).CopyTo(outputs.Fill(column));
            }
        }

        if (query.Filter is not { } filter)
        {
            return [];
        }

        ReadOnlySpan<double> verdicts = Run(filter, inputs);
        Span<bool> selected = outputs.Select();
        for (int row = 0; row < selected.Length; row++)
        {
            selected[row] = verdicts[row] > 0;
        }

        return verdicts;
    }

    private ReadOnlySpan<double> Run(Step[] steps, ColumnBlock inputs)
    {
        int height = 0;
        int length = Arithmetic.WholeVectors(inputs.Rows);
        foreach (Step step in steps)
        {
            height += 1 - step.Operands;
            if (height > _stack.Count)
            {
                _stack.Add(new double[ColumnBlock.Capacity]);
            }

            Span<double> top = _stack[height - 1].AsSpan(0, length);
            if (step.Operation == Operation.Input)
            {
                inputs[step.Input].Span.CopyTo(top);
            }
            else if (step.Operation == Operation.Constant)
            {
                top.Fill(step.Value);
            }
            else if (step.Operation == Operation.If)
            {
                Arithmetic.Choose(top, _stack[height].AsSpan(0, length), _stack[height + 1].AsSpan(0, length));
            }
            else
            {
                Arithmetic.Apply(step.Operation, top, step.Operands == 2 ? _stack[height].AsSpan(0, length) : top);
            }
        }

        return _stack[0].AsSpan(0, inputs.Rows);
    }
}
