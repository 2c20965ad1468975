using KllrGpu.Catalogs.Tables;

namespace KllrGpu.Catalogs.Expressions;

/// <summary>The expressions of one pass, parsed.</summary>
/// <param name="Inputs">The stored values that they need, each once.</param>
/// <param name="Outputs">The steps of each requested column.</param>
/// <param name="Filter">The steps of the condition on rows, if there is one.</param>
internal sealed record Query(IReadOnlyList<Field> Inputs, Step[][] Outputs, Step[]? Filter)
{
    /// <exception cref="OptionException">An expression is malformed, or names no column.</exception>
    public static Query Parse(IReadOnlyList<string> expressions, string? condition, ColumnNames names)
    {
        List<Field> inputs = [];
        Step[][] outputs = [.. expressions.Select(text => ExpressionParser.ParseValue(text, names, inputs))];
        Step[]? filter = condition is null ? null : ExpressionParser.ParseCondition(condition, names, inputs);
        return new Query(inputs, outputs, filter);
    }
}
