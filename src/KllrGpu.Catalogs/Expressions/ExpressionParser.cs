using KllrGpu.Catalogs.Tables;

namespace KllrGpu.Catalogs.Expressions;

/// <summary>
/// Turns an expression into steps by recursive descent. From loosest to tightest, the operators are: or, and, not,
/// comparisons, + and −, * and /, a sign, ^.
/// </summary>
internal sealed class ExpressionParser(ExpressionScanner scanner, List<Field> inputs)
{
    public const int MaxDepth = 64;

    private static readonly Symbol[] Functions =
    [
        new("log10", Operation.Log10), new("ln", Operation.Ln), new("sqrt", Operation.Sqrt),
        new("abs", Operation.Abs), new("exp", Operation.Exp),
    ];

    // Where one symbol starts another, the longer is first.
    private static readonly Symbol[] Ors = [new("or", Operation.Or), new("||", Operation.Or), new("|", Operation.Or)];

    private static readonly Symbol[] Ands =
        [new("and", Operation.And), new("&&", Operation.And), new("&", Operation.And)];

    private static readonly Symbol[] Comparisons =
    [
        new("<=", Operation.LessOrEqual), new(">=", Operation.GreaterOrEqual), new("==", Operation.Equal),
        new("!=", Operation.NotEqual), new("<", Operation.Less), new(">", Operation.Greater), new("=", Operation.Equal),
    ];

    private static readonly Symbol[] Sums =
        [new("+", Operation.Add), new("-", Operation.Subtract), new("−", Operation.Subtract)];

    private static readonly Symbol[] Products = [new("*", Operation.Multiply), new("/", Operation.Divide)];

    private readonly List<Step> _steps = [];
    private int _depth;

    /// <summary>Whether what was parsed last is true or false, rather than a number.</summary>
    private bool IsCondition => _steps[^1].Operation is Operation.Not or >= Operation.Less;

    /// <summary>Parses a number per row, and adds the columns that it needs to <paramref name="inputs"/>.</summary>
    public static Step[] ParseValue(string text, ColumnNames names, List<Field> inputs)
    {
        var parser = new ExpressionParser(new ExpressionScanner(text, names, null), inputs);
        parser.Number(parser.Whole);
        return [.. parser._steps];
    }

    /// <summary>Parses a verdict per row, and adds the columns that it needs to <paramref name="inputs"/>.</summary>
    public static Step[] ParseCondition(string text, ColumnNames names, List<Field> inputs)
    {
        var parser = new ExpressionParser(new ExpressionScanner(text, names, nameof(CatalogOptions.Where)), inputs);
        parser.Whole();
        parser.RequireCondition();
        return [.. parser._steps];
    }

    private void Whole()
    {
        Or();
        if (!scanner.AtEnd)
        {
            throw scanner.Unexpected("an operator");
        }
    }

    private void Or() => Chain(Ors, And, RequireCondition);

    private void And() => Chain(Ands, Not, RequireCondition);

    private void Not()
    {
        if (scanner.TakeOpening("not") || scanner.TakeOpening("!"))
        {
            Nested(Not);
            RequireCondition();
            _steps.Add(new(Operation.Not));
        }
        else
        {
            Comparison();
        }
    }

    /// <summary><c>a &lt; b &lt; c</c> means <c>a &lt; b and b &lt; c</c>.</summary>
    private void Comparison()
    {
        Sum();
        List<Step>? middle = null;
        while (Take(Comparisons) is { } comparison)
        {
            _steps.AddRange(middle ?? []);
            RequireNumber();
            int start = _steps.Count;
            Number(Sum);
            List<Step> right = _steps[start..];
            _steps.Add(new(comparison.Operation));
            if (middle is not null)
            {
                _steps.Add(new(Operation.And));
            }

            middle = right;
        }
    }

    private void Sum() => Chain(Sums, Product, RequireNumber);

    private void Product() => Chain(Products, Signed, RequireNumber);

    private void Signed()
    {
        if (scanner.TakeOpening("-") || scanner.TakeOpening("−"))
        {
            Number(() => Nested(Signed));
            _steps.Add(new(Operation.Negate));
        }
        else if (scanner.TakeOpening("+"))
        {
            Number(() => Nested(Signed));
        }
        else
        {
            Power();
        }
    }

    private void Power()
    {
        Operand();
        if (!scanner.Take("^") && !scanner.Take("**"))
        {
            return;
        }

        RequireNumber();
        Number(() => Nested(Signed));
        if (_steps[^1] is { Operation: Operation.Constant, Value: 2 })
        {
            _steps[^1] = new(Operation.Square);
        }
        else
        {
            _steps.Add(new(Operation.Power));
        }
    }

    private void Operand()
    {
        if (Array.Find(Functions, function => scanner.TakeCall(function.Text)) is { } call)
        {
            Number(Bracketed);
            _steps.Add(new(call.Operation));
        }
        else if (scanner.TakeOpening("("))
        {
            Bracketed();
        }
        else if (scanner.TakeNumber() is { } value)
        {
            _steps.Add(new(Operation.Constant, Value: value));
        }
        else
        {
            _steps.Add(new(Operation.Input, InputFor(scanner.TakeField())));
        }
    }

    private void Bracketed()
    {
        Nested(Or);
        scanner.Expect(")");
    }

    private int InputFor(Field field)
    {
        for (int input = 0; input < inputs.Count; input++)
        {
            if (inputs[input] == field)
            {
                return input;
            }
        }

        inputs.Add(field);
        return inputs.Count - 1;
    }

    /// <summary>Parses operands joined by operators of one rank, which apply from left to right.</summary>
    private void Chain(Symbol[] operators, Action operand, Action check)
    {
        operand();
        while (Take(operators) is { } symbol)
        {
            check();
            operand();
            check();
            _steps.Add(new(symbol.Operation));
        }
    }

    private Symbol? Take(Symbol[] symbols) => Array.Find(symbols, symbol => scanner.Take(symbol.Text));

    private void Nested(Action parse)
    {
        if (++_depth > MaxDepth)
        {
            throw scanner.Fault($"the expression is nested more than {MaxDepth} levels deep");
        }

        parse();
        _depth--;
    }

    private void Number(Action parse)
    {
        parse();
        RequireNumber();
    }

    private void RequireNumber()
    {
        if (IsCondition)
        {
            throw scanner.Fault("a condition stands where a number is needed");
        }
    }

    /// <summary>A bare column is a flag, which holds unless it is 0.</summary>
    private void RequireCondition()
    {
        if (_steps[^1].Operation == Operation.Input)
        {
            _steps.AddRange(new Step(Operation.Constant), new Step(Operation.NotEqual));
        }
        else if (!IsCondition)
        {
            throw scanner.Fault("a number stands where a condition is needed, such as 'mass > 1e12'");
        }
    }

    private sealed record Symbol(string Text, Operation Operation);
}
