using KllrGpu.Catalogs.Tables;

namespace KllrGpu.Catalogs.Expressions;

/// <summary>One instruction of an expression in postfix order.</summary>
/// <param name="Operation">What to do.</param>
/// <param name="Input">For <see cref="Operation.Input"/>, the index into <see cref="Query.Inputs"/>.</param>
/// <param name="Value">For <see cref="Operation.Constant"/>, the number.</param>
internal sealed record Step(Operation Operation, int Input = 0, double Value = 0)
{
    /// <summary>For <see cref="Operation.Input"/>, what is read.</summary>
    public Field Field { get; init; }

    /// <summary>For a constant that is written as an integer, its exact value.</summary>
    public Int128? Whole { get; init; }

    /// <summary>For a constant in quotes, its text. A comparison replaces such a step.</summary>
    public string? Text { get; init; }

    /// <summary>Whether this is the 0 with which a bare column in a condition is compared.</summary>
    public bool IsImplied { get; init; }

    /// <summary>Whether the step gives a verdict: 1, 0, or NaN if it is undecided.</summary>
    public bool IsCondition => Operation is Operation.Not or (>= Operation.Less and <= Operation.Or) || HasVerdicts;

    /// <summary>For <see cref="Operation.If"/>, whether both of its choices are verdicts.</summary>
    public bool HasVerdicts { get; init; }

    /// <summary>How many values the step takes from the stack. It always leaves one.</summary>
    public int Operands => Operation switch
    {
        < Operation.Negate => 0,
        < Operation.Add => 1,
        < Operation.If => 2,
        _ => 3,
    };
}

/// <summary>Grouped by their number of operands. A condition's value is 1, 0, or NaN if it is undecided.</summary>
internal enum Operation
{
    Input,
    Constant,

    Negate,
    Log10,
    Ln,
    Sqrt,
    Abs,
    Exp,
    Square,
    Not,

    Add,
    Subtract,

    /// <summary>A difference that is 0 between equal infinities too.</summary>
    Gap,
    Multiply,
    Divide,
    Power,
    Min,
    Max,
    Less,
    LessOrEqual,
    Greater,
    GreaterOrEqual,
    Equal,
    NotEqual,
    And,
    Or,

    If,
}
