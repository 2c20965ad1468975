using System.Globalization;
using KllrGpu.Catalogs.Tests.Tables;

namespace KllrGpu.Catalogs.Tests.Expressions;

public sealed class ExpressionTests : IDisposable
{
    private const string OddNames = """
        u,g,u-g,T,U,T/|U|,3.6mag,A[x](500c),Group/Len,Mvir,mvir,log10(M),exp,2,Det Like,note,x-1,x
        2,3,100,5,7,101,102,103,104,105,106,107,1,108,109,0,110,11
        """;

    private readonly TempFolder _folder = new();

    public void Dispose() => _folder.Dispose();

    [Theory]
    [InlineData("1 + u * g", 7)]
    [InlineData("(1 + u) * g", 9)]
    [InlineData("12 / u / g", 2)]
    [InlineData("12 - g - u", 7)]
    [InlineData("-g^2", -9)]
    [InlineData("u^g^2", 512)]
    [InlineData("u**-1", 0.5)]
    [InlineData("g − u", 1)]
    [InlineData("1e+2*u + .5E-1", 200.05)]
    [InlineData("SQRT (abs(-8*u))", 4)]
    public void OperatorsBindAsInMathematics(string expression, double expected) =>
        Assert.Equal(expected, Value(expression));

    [Theory]
    [InlineData("u-g", 100)]
    [InlineData("u - g", -1)]
    [InlineData("`u`-g", -1)]
    [InlineData("T/|U|/2", 50.5)]
    [InlineData("T/U*7", 5)]
    [InlineData("3.6mag-3.6", 98.4)]
    [InlineData("A[x](500c)+1", 104)]
    [InlineData("group/len", 104)]
    [InlineData("/Group/Len", 104)]
    [InlineData("Mvir-mvir", -1)]
    [InlineData("log10(M)", 107)]
    [InlineData("exp(exp-1)", 1)]
    [InlineData("2", 108)]
    [InlineData("2*`2`", 216)]
    [InlineData(" Det Like ", 109)]
    [InlineData("x-1", 110)]
    [InlineData("x-1.5", 9.5)]
    [InlineData("x-10", 1)]
    public void TheLongestTextThatNamesAColumnWins(string expression, double expected) =>
        Assert.Equal(expected, Value(expression));

    [Theory]
    [InlineData("", "missing at the end")]
    [InlineData("u +", "missing at the end")]
    [InlineData("(u", "')' is missing")]
    [InlineData("u g", "expected an operator before 'g'")]
    [InlineData("`u", "backtick")]
    [InlineData("log(u)", "log10 or ln")]
    [InlineData("sin(u)", "no function")]
    [InlineData("max(u)", "max takes two values of a row, as in max(a, b), but got 1")]
    [InlineData("max(u, 0,001)", "decimal point")]
    [InlineData("sqrt(0,5)", "sqrt takes one value, but got 2")]
    [InlineData("if(u > 1, g)", "a condition and two values")]
    [InlineData("if(u + 1, g, 0)", "a number stands where a condition")]
    [InlineData("if(u > 1, 'a', 'b')", "text can only be compared")]
    [InlineData("min(u, g", "')' is missing")]
    [InlineData("u[0]", "takes no index")]
    [InlineData("MVIR", "'Mvir' or 'mvir'")]
    [InlineData("2*Mvri", "Did you mean 'Mvir' or 'mvir'?")]
    [InlineData("Group/Lne", "Did you mean 'Group/Len'")]
    [InlineData("Len", "Did you mean 'Group/Len'")]
    [InlineData("det_like", "Did you mean 'Det Like'")]
    [InlineData("zzzzzz", "Its columns are: u, g, u-g")]
    public void AFaultIsNamed(string expression, string cause) =>
        Passes.Refused<OptionException>(() => Value(expression), cause);

    [Theory]
    [InlineData("u-b", "'U-B'", "`u`-b", 2)]
    [InlineData("1 + log10(m)", "'log10(M)'", "1 + log10(`m`)", 2)]
    public void ANameInAnotherCaseDoesNotHideAnExactOne(string doubtful, string rival, string quoted, double expected)
    {
        Catalog catalog = CatalogFile.Open(_folder.Write("a.csv", "u,b,U-B,m,log10(M)\n5,3,100,10,101\n"));

        Passes.Refused<OptionException>(() => catalog.Load(doubtful), rival, "letter case");
        Assert.Equal([[expected], [100], [101]], catalog.Load(quoted, "U-B", "log10(M)"));
    }

    [Fact]
    public void NestingIsLimitedButLengthIsNot()
    {
        Assert.Equal(2, Value(new string('(', 64) + "u" + new string(')', 64)));
        Assert.Equal(20_000, Value(string.Join('+', Enumerable.Repeat("u", 10_000))));
        Assert.All(
            ["(", "-", "abs(", "max(1,", "if(", "u^", "not "],
            opening => Passes.Refused<OptionException>(
                () => Value(string.Concat(Enumerable.Repeat(opening, 100_000)) + "u"), "64 levels"));
    }

    [Theory]
    [InlineData("a > 1", "2 3")]
    [InlineData("a >= 1 and a <= 2", "1 2")]
    [InlineData("0 < a < 3 < 4", "1 2")]
    [InlineData("a = 0 || a == 3", "0 3")]
    [InlineData("a != 1", "0 2 3")]
    [InlineData("not a > 1", "0 1")]
    [InlineData("a > 2 or b > 0", "1 3 4")]
    [InlineData("not (a > 1 and b > 0)", "0 1 2")]
    [InlineData("a == 0 or a == 1 and b == 5", "0")]
    [InlineData("(a > 0) & (b + 1 > 1)", "1")]
    [InlineData("b AND NOT note", "1")]
    [InlineData("(a > 0) + (b > 0) == 1", "2")]
    [InlineData("if(note, b > 0, max(a, 1) > 2)", "3 4")]
    public void ARowIsKeptOnlyIfItsConditionIsKnownToHold(string condition, string kept)
    {
        string path = _folder.Write("a.csv", "id,a,b,note\n0,0,0,0\n1,1,1,0\n2,2,0,0\n3,3,,0\n4,,1,1\n5,,,1\n");
        Assert.Equal(kept, string.Join(' ', CatalogFile.Open(path, new() { Where = condition }).Load("id")[0]));
    }

    [Theory]
    [InlineData("u + 1", "a number stands where a condition")]
    [InlineData("if(u > 1, 2, g > 1)", "a number stands where a condition")]
    [InlineData("u < 'star'", "only with == and !=")]
    [InlineData("q > 1", "no column 'q'")]
    public void AFaultInAConditionBlamesThatOption(string condition, string cause)
    {
        Catalog catalog = CatalogFile.Open(_folder.Write("a.csv", OddNames), new() { Where = condition });
        Assert.Equal("Where", Passes.Refused<OptionException>(() => catalog.Load("u"), cause).Option);
    }

    [Theory]
    [InlineData("max(a, 1)", "1 2 NaN 1 3")]
    [InlineData("max(1, a)", "1 2 NaN 1 3")]
    [InlineData("MIN(a,b)", "0 2 NaN -1 NaN")]
    [InlineData("min(max(a, 0), 2)", "0 2 NaN 0 2")]
    [InlineData("max(log10(a * a / 4), -3) <= -3", "1 0 NaN 0 0")]
    [InlineData("a / b < 0.25", "1 0 NaN 1 NaN")]
    [InlineData("10 * (a > 0) - (0 < b < 5)", "0 9 NaN 0 NaN")]
    [InlineData("a > 2 or b < 5", "0 1 1 0 1")]
    [InlineData("if(a > 0, a, b)", "5 2 NaN 7 3")]
    [InlineData("if(a, b, 1 / a)", "Infinity 4 NaN 7 NaN")]
    [InlineData("1 + if(a < 0, -1, if(a == 0, 0, 1)) * 2", "1 3 NaN -1 3")]
    [InlineData("kind == 'late, barred'", "1 0 0 1 0")]
    [InlineData("max(max, min) + if", "5 5 5 5 5")]
    public void FloorsChoicesAndVerdictsNeverInventAMissingValue(string expression, string expected)
    {
        string path = _folder.Write("a.csv", """
            a,b,kind,max,min,if
            0,5,"late, barred",1,2,3
            2,4,early,1,2,3
            ,1,early,1,2,3
            -1,7,"late, barred",1,2,3
            3,,early,1,2,3
            """);
        IEnumerable<string> values =
            CatalogFile.Open(path).Load(expression)[0].Select(value => value.ToString(CultureInfo.InvariantCulture));
        Assert.Equal(expected, string.Join(' ', values));
    }

    [Fact]
    public void AVectorColumnNeedsAnIndexFromZero()
    {
        Python.Run("import numpy as np; np.save('a.npy', np.array([([5, 6, 7],)], [('p', 'f8', 3)]))", _folder.Root);
        Catalog catalog = CatalogFile.Open(_folder["a.npy"]);

        Assert.Equal([[5], [1]], catalog.Load("p[0]", "p[2] - P[ 1 ]"));
        Passes.Refused<OptionException>(() => catalog.Load("p"), "p[0] to p[2]");
        Passes.Refused<OptionException>(() => catalog.Load("p[3]"), "p[0] to p[2]");
        Passes.Refused<OptionException>(() => catalog.Load("p[-1]"), "an index");
    }

    [Fact]
    public void FunctionsAgreeWithTheScalarOnesOverTheWholeRange()
    {
        var random = new Random(1);
        double[] x =
        [
            0, -1, double.Epsilon, 1e-310, double.MaxValue,
            double.PositiveInfinity, double.NegativeInfinity, double.NaN,
            .. Enumerable.Range(0, 3001)
                .Select(i => Math.Pow(10, (random.NextDouble() - 0.5) * (i % 2 == 0 ? 600 : 6))),
        ];
        Catalog catalog = Column(x.Select(value => value.ToString(CultureInfo.InvariantCulture)));

        Check("log10(x)", Math.Log10);
        Check("ln(x)", Math.Log);
        Check("sqrt(x)", Math.Sqrt);
        Check("exp(x)", Math.Exp);
        Check("exp(-x)", value => Math.Exp(-value));
        Check("x^1.5", value => Math.Pow(value, 1.5));
        Check("x^0", value => double.IsNaN(value) ? value : 1);

        void Check(string expression, Func<double, double> function) => Assert.All(
            catalog.Load(expression)[0].Zip(x.Select(function)),
            pair => Assert.True(
                pair.First.Equals(pair.Second)
                    || Math.Abs(pair.First - pair.Second) <= (1e-15 * Math.Abs(pair.Second)) + 1e-320,
                expression));
    }

    [Fact]
    public void TheLogarithmOfAPowerOfTenIsExact()
    {
        int[] powers = [.. Enumerable.Range(-300, 601)];
        Assert.Equal(powers.Select(p => (double)p), Column(powers.Select(p => $"1e{p}")).Load("log10(x)")[0]);
    }

    [Fact]
    public void RandomTextIsEvaluatedOrRefused()
    {
        string[] parts =
            "u g u-g 2 1e ( ) [ ] ` + - * / ^ < = ! and or not log10 exp max( if( . , | ' 3.6mag".Split(' ');
        string path = _folder.Write("a.csv", OddNames);
        var random = new Random(2);
        for (int round = 0; round < 3000; round++)
        {
            string text = string.Join(round % 3 == 0 ? "" : " ", random.GetItems(parts, random.Next(1, 7)));
            Exception? error = Record.Exception(() => round % 2 == 0
                ? CatalogFile.Open(path).Load(text)
                : CatalogFile.Open(path, new() { Where = text }).Load("u"));
            Assert.True(error is null or OptionException, $"{text}: {error}");
        }
    }

    private Catalog Column(IEnumerable<string> values) =>
        CatalogFile.Open(_folder.Write("x.csv", string.Join('\n', values.Prepend("x"))));

    private double Value(string expression) =>
        CatalogFile.Open(_folder.Write("a.csv", OddNames)).Load(expression)[0][0];
}
