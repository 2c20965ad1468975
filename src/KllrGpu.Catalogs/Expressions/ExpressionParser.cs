namespace KllrGpu.Catalogs.Expressions;

/// <summary>
/// Turns an expression into steps by recursive descent. From loosest to tightest, the operators are: or, and, not,
/// comparisons, + and −, * and /, a sign, ^. A condition may stand for a number, and is then 1 or 0.
/// </summary>
internal sealed class ExpressionParser(ExpressionScanner scanner, ColumnNames names)
{
    public const int MaxDepth = 64;

    private static readonly Symbol[] Functions =
    [
        new("log10", Operation.Log10), new("ln", Operation.Ln), new("sqrt", Operation.Sqrt),
        new("abs", Operation.Abs), new("exp", Operation.Exp), new("min", Operation.Min), new("max", Operation.Max),
        new("if", Operation.If),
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

    /// <summary>Parses a number per row. Its inputs are not yet numbered.</summary>
    public static Step[] ParseValue(string text, ColumnNames names)
    {
        var parser = new ExpressionParser(new ExpressionScanner(text, names, null), names);
        parser.Number(parser.Whole);
        return [.. parser._steps];
    }

    /// <summary>Parses a verdict per row. Its inputs are not yet numbered.</summary>
    public static Step[] ParseCondition(string text, ColumnNames names)
    {
        var parser = new ExpressionParser(new ExpressionScanner(text, names, nameof(CatalogOptions.Where)), names);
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
        int start = _steps.Count;
        Sum();
        List<Step>? left = null;
        while (Take(Comparisons) is { } comparison)
        {
            bool isChained = left is not null;
            left ??= TakeOperand(start);
            scanner.Compared = left is [{ Operation: Operation.Input } bare] ? names.Columns[bare.Field.Column] : null;
            start = _steps.Count;
            Sum();
            scanner.Compared = null;
            List<Step> right = TakeOperand(start);
            _steps.AddRange(new ExactComparison(scanner, names.Columns).Of(left, comparison.Operation, right));
            if (isChained)
            {
                _steps.Add(new(Operation.And));
            }

            left = right;
        }
    }

    /// <summary>Removes the steps of one side of a comparison, which may be text.</summary>
    private List<Step> TakeOperand(int start)
    {
        if (_steps[^1].Text is null)
        {
            RequireNumber();
        }

        List<Step> operand = _steps[start..];
        _steps.RemoveRange(start, operand.Count);
        return operand is [{ Operation: Operation.Constant } constant, { Operation: Operation.Negate }]
            ? [constant with { Value = -constant.Value, Whole = -constant.Whole }]
            : operand;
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
            Call(call);
        }
        else if (scanner.TakeOpening("("))
        {
            Nested(Or);
            scanner.Expect(")");
        }
        else if (scanner.TakeNumber() is var (value, whole))
        {
            _steps.Add(new(Operation.Constant, Value: value) { Whole = whole });
        }
        else if (scanner.TakeText() is { } text)
        {
            _steps.Add(new(Operation.Constant) { Text = text });
        }
        else
        {
            _steps.Add(new(Operation.Input) { Field = scanner.TakeField() });
        }
    }

    /// <summary>The count of arguments is fixed, so that the decimal comma of max(sfr, 0,001) is noticed.</summary>
    private void Call(Symbol function)
    {
        var call = new Step(function.Operation);
        List<Step> lasts = [];
        do
        {
            Nested(Or);
            Action check = call.Operation == Operation.If && lasts.Count == 0 ? RequireCondition : RequireNumber;
            check();
            lasts.Add(_steps[^1]);
        }
        while (scanner.Take(","));

        scanner.Expect(")");
        if (lasts.Count != call.Operands)
        {
            string takes = call.Operands switch
            {
                1 => "one value",
                2 => $"two values of a row, as in {function.Text}(a, b)",
                _ => "a condition and two values, as in if(a > 0, b, c)",
            };
            throw scanner.Fault(
                $"{function.Text} takes {takes}, but got {lasts.Count}"
                + (lasts.Count > call.Operands ? ". Write numbers with a decimal point, and with no comma" : ""));
        }

        _steps.Add(call with { HasVerdicts = call.Operation == Operation.If && lasts.All(last => last.IsCondition) });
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
        if (_steps[^1].Text is not null)
        {
            throw scanner.Fault("text can only be compared with a column. To quote a column's name, use `backticks`");
        }
    }

    /// <summary>A bare column is a flag, which holds unless it is 0.</summary>
    private void RequireCondition()
    {
        if (_steps[^1].Operation == Operation.Input)
        {
            _steps.AddRange(new Step(Operation.Constant) { IsImplied = true }, new Step(Operation.NotEqual));
        }
        else if (!_steps[^1].IsCondition)
        {
            RequireNumber();
            throw scanner.Fault("a number stands where a condition is needed, such as 'mass > 1e12'");
        }
    }

    private sealed record Symbol(string Text, Operation Operation);
}
