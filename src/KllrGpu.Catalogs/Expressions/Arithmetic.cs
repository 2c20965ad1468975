using System.Diagnostics;
using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using Doubles = System.Numerics.Vector<double>;

namespace KllrGpu.Catalogs.Expressions;

/// <summary>The operations of expressions, on whole columns. A missing operand gives a missing result.</summary>
internal static class Arithmetic
{
    private static Doubles Missing => new(double.NaN);

    /// <summary>Rounds a length up, so that the last rows go through the same code as the rest.</summary>
    public static int WholeVectors(int length) => (length + Doubles.Count - 1) / Doubles.Count * Doubles.Count;

    /// <summary>Replaces each left operand by its result. Operations of one operand ignore the right.</summary>
    public static void Apply(Operation operation, Span<double> left, ReadOnlySpan<double> right)
    {
        Span<Doubles> a = MemoryMarshal.Cast<double, Doubles>(left);
        ReadOnlySpan<Doubles> b = MemoryMarshal.Cast<double, Doubles>(right);
        switch (operation)
        {
            case Operation.Power:
                Power(left, right);
                break;
            case Operation.Log10:
                Log10(a);
                break;
            case Operation.Ln or Operation.Exp:
                LnOrExp(operation, a);
                break;
            case Operation.Not or >= Operation.Less:
                Decide(operation, a, b);
                break;
            default:
                Calculate(operation, a, b);
                break;
        }
    }

    /// <summary>Replaces each verdict by the value that it picks. The other value may be missing.</summary>
    public static void Choose(Span<double> verdicts, ReadOnlySpan<double> whereTrue, ReadOnlySpan<double> whereFalse)
    {
        Span<Doubles> picks = MemoryMarshal.Cast<double, Doubles>(verdicts);
        ReadOnlySpan<Doubles> a = MemoryMarshal.Cast<double, Doubles>(whereTrue);
        ReadOnlySpan<Doubles> b = MemoryMarshal.Cast<double, Doubles>(whereFalse);
        for (int i = 0; i < picks.Length; i++)
        {
            Doubles otherwise = Vector.ConditionalSelect(Vector.Equals(picks[i], Doubles.Zero), b[i], Missing);
            picks[i] = Vector.ConditionalSelect(Vector.Equals(picks[i], Doubles.One), a[i], otherwise);
        }
    }

    /// <summary>Copies values, with NaN in place of each sentinel. The two spans may be the same.</summary>
    public static void Blank(ReadOnlySpan<double> values, double[] sentinels, Span<double> result)
    {
        values.CopyTo(result);
        Span<Doubles> vectors = MemoryMarshal.Cast<double, Doubles>(result);
        foreach (double sentinel in sentinels)
        {
            foreach (ref Doubles x in vectors)
            {
                x = Vector.ConditionalSelect(Vector.Equals(x, new Doubles(sentinel)), Missing, x);
            }

            result[(vectors.Length * Doubles.Count)..].Replace(sentinel, double.NaN);
        }
    }

    private static void Calculate(Operation operation, Span<Doubles> a, ReadOnlySpan<Doubles> b)
    {
        for (int i = 0; i < a.Length; i++)
        {
            a[i] = operation switch
            {
                Operation.Negate => -a[i],
                Operation.Sqrt => Vector.SquareRoot(a[i]),
                Operation.Abs => Vector.Abs(a[i]),
                Operation.Square => a[i] * a[i],
                Operation.Add => a[i] + b[i],
                Operation.Subtract => a[i] - b[i],
                Operation.Gap => Vector.ConditionalSelect(Vector.Equals(a[i], b[i]), Doubles.Zero, a[i] - b[i]),
                Operation.Multiply => a[i] * b[i],
                Operation.Divide => a[i] / b[i],

                // These two pass a NaN on, so a floor never stands in for a value that was not measured.
                Operation.Min => Vector.Min(a[i], b[i]),
                Operation.Max => Vector.Max(a[i], b[i]),
                _ => throw new UnreachableException(),
            };
        }
    }

    /// <summary>Logic with three values: "or" holds if either side does, even if the other is undecided.</summary>
    private static void Decide(Operation operation, Span<Doubles> a, ReadOnlySpan<Doubles> b)
    {
        for (int i = 0; i < a.Length; i++)
        {
            Doubles x = a[i], y = b[i], yes = Doubles.One, no = Doubles.Zero;
            a[i] = operation switch
            {
                Operation.Not => yes - x,
                Operation.Less => Verdict(Vector.LessThan(x, y), Vector.GreaterThanOrEqual(x, y)),
                Operation.LessOrEqual => Verdict(Vector.LessThanOrEqual(x, y), Vector.GreaterThan(x, y)),
                Operation.Greater => Verdict(Vector.GreaterThan(x, y), Vector.LessThanOrEqual(x, y)),
                Operation.GreaterOrEqual => Verdict(Vector.GreaterThanOrEqual(x, y), Vector.LessThan(x, y)),
                Operation.Equal => Verdict(Vector.Equals(x, y), Vector.LessThan(x, y) | Vector.GreaterThan(x, y)),
                Operation.NotEqual => Verdict(Vector.LessThan(x, y) | Vector.GreaterThan(x, y), Vector.Equals(x, y)),
                Operation.And => Verdict(Vector.Equals(x * y, yes), Vector.Equals(x, no) | Vector.Equals(y, no)),
                Operation.Or => Verdict(Vector.Equals(x, yes) | Vector.Equals(y, yes), Vector.Equals(x + y, no)),
                _ => throw new UnreachableException(),
            };
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Doubles Verdict(Vector<long> holds, Vector<long> fails) =>
        Vector.ConditionalSelect(holds, Doubles.One, Vector.ConditionalSelect(fails, Doubles.Zero, Missing));

    private static void LnOrExp(Operation operation, Span<Doubles> values)
    {
        foreach (ref Doubles x in values)
        {
            x = operation == Operation.Ln ? Vector.Log(x) : Vector.Exp(x);
        }
    }

    /// <summary>
    /// ln x / ln 10 gives 2.9999999999999996 for 1000, which a cut at 3 would reject. So a result next to a whole
    /// number is left to the system's logarithm, which is exact for powers of ten.
    /// </summary>
    private static void Log10(Span<Doubles> values)
    {
        const double Log10OfE = 0.4342944819032518;
        Span<double> lanes = stackalloc double[Doubles.Count];
        foreach (ref Doubles x in values)
        {
            Doubles log = Vector.Log(x) * Log10OfE;
            Vector<long> whole = Vector.LessThan(Vector.Abs(log - Vector.Round(log)), new Doubles(1e-12));
            if (whole != Vector<long>.Zero)
            {
                for (int lane = 0; lane < lanes.Length; lane++)
                {
                    lanes[lane] = whole[lane] != 0 ? Math.Log10(x[lane]) : log[lane];
                }

                log = new Doubles(lanes);
            }

            x = log;
        }
    }

    private static void Power(Span<double> bases, ReadOnlySpan<double> exponents)
    {
        for (int row = 0; row < bases.Length; row++)
        {
            // Math.Pow gives 1 for NaN^0 and for 1^NaN.
            bool missing = double.IsNaN(bases[row]) || double.IsNaN(exponents[row]);
            bases[row] = missing ? double.NaN : Math.Pow(bases[row], exponents[row]);
        }
    }
}
