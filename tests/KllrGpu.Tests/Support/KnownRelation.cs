using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using KllrGpu.Kernels;
using KllrGpu.Simulation;
using Curved = System.Func<System.Numerics.Vector<double>, System.Numerics.Vector<double>>;

namespace KllrGpu.Tests;

/// <summary>
/// A true relation of y with x, and its correlation with a second response y2, which is a line with a constant scatter.
/// Unless it says otherwise, x follows a steep mass function from 11 up. The benchmarks use it too.
/// </summary>
internal sealed record KnownRelation(string Name, Curved Mean, Curved Scatter, Curved Correlation)
{
    private const double Ln10 = 2.302585092994046;
    private const int Block = 1 << 10;

    public static KnownRelation Line { get; } = new("Line", x => 1.1 * x, _ => Of(0.2), _ => Of(0.4));

    public static KnownRelation Step { get; } = new(
        "Tanh step", x => x + 0.4 * Tanh(2 * (x - Of(12))), x => Of(0.155) - 0.075 * Tanh(x - Of(12)),
        x => 0.5 * Tanh(x - Of(12)));

    /// <summary>The stellar mass of a halo, whose slope turns from 2.3 to 0.4.</summary>
    public static KnownRelation DoublePowerLaw { get; } = new(
        "Double power law",
        x => x - Vector.Log(Vector.Exp(-1.3 * Ln10 * (x - Of(11.8))) + Vector.Exp(0.6 * Ln10 * (x - Of(11.8)))) / Ln10,
        x => Of(0.12) + 0.2 * Vector.Exp(Of(11) - x), x => Of(-0.6) + 0.2 * (x - Of(11)));

    public static KnownRelation Paper { get; } = new(
        "The paper's example", PaperExample.Means[0].At, PaperExample.Scatters[0].At, x => x * x - Of(0.5))
    {
        Scale = (uniform, _) => 2.4 * uniform - Of(1.2),
    };

    /// <summary>Halos of 20 particles or more, with Student's noise of five degrees of freedom.</summary>
    public static KnownRelation Particles { get; } = new(
        "Whole particles, Student-t", x => 1.3 * x - 0.5 * Vector.Exp(1.5 * (Of(11) - x)),
        x => Of(0.1) + 0.15 * Vector.Exp(Of(11) - x), x => 0.3 * Tanh(x - Of(12)))
    {
        Scale = (first, second) => Vector.Log(5e9 * Vector.Floor(Vector.Exp(Ln10 * Halos(first, second)) / 5e9)) / Ln10,
        HasHeavyTails = true,
    };

    public static KnownRelation[] All { get; } = [Line, Step, DoublePowerLaw, Paper, Particles];

    /// <summary>Relations that played no part in setting the constants of the rule for the widths.</summary>
    public static KnownRelation[] HeldOut { get; } =
    [
        new("Kink", x => x + 0.5 * Vector.Max(x - Of(12.3), Of(0)), _ => Of(0.15), _ => Of(0.2)),
        new("Bump", x => x + 0.1 * Vector.Exp(-8 * (x - Of(12.6)) * (x - Of(12.6))), _ => Of(0.2), _ => Of(0.2)),
        new("Sine", x => 0.3 * Vector.Sin(4 * x), _ => Of(0.3), x => 0.4 * Vector.Cos(x))
        {
            Scale = (uniform, _) => 4 * uniform,
        },
        new("Clusters above 1e14", x => x + 0.1 * Tanh(3 * (x - Of(14.4))), x => Of(0.52) - 0.03 * x, _ => Of(0.3))
        {
            Scale = (first, second) => Halos(first, second, 14, 1e14),
        },
        new("Line with a waving scatter", x => x, x => 0.15 * Vector.Exp(0.6 * Vector.Sin(2.5 * x)), _ => Of(0.3)),
    ];

    /// <summary>The scale, from two uniform numbers.</summary>
    public Func<Vector<double>, Vector<double>, Vector<double>> Scale { get; init; } = Halos;

    public bool HasHeavyTails { get; init; }

    public static Vector<double> Of(double value) => new(value);

    public double Truth(Quantity quantity, double x) => quantity switch
    {
        Quantity.Mean => Mean(Of(x))[0],
        Quantity.Slope => (Mean(Of(x + 1e-5)) - Mean(Of(x - 1e-5)))[0] / 2e-5,
        Quantity.Scatter => Scatter(Of(x))[0],
        _ => Correlation(Of(x))[0],
    };

    /// <summary>The columns x, y and y2.</summary>
    public double[][] Draw(int rows, int seed, double[][]? room = null)
    {
        double[][] columns = room ?? [new double[rows], new double[rows], new double[rows]];
        ulong stream = Counts.Key((ulong)Name.Sum(letter => letter), (ulong)seed);
        Parallel.For(0, (rows + Block - 1) / Block, block => DrawBlock(stream, block * Block, columns));
        return columns;
    }

    public static Catalog AsCatalog(double[][] columns) =>
        Catalog.FromColumns([Column.Of("x", columns[0]), Column.Of("y", columns[1]), Column.Of("y2", columns[2])]);

    public Catalog Sample(int rows, int seed) => AsCatalog(Draw(rows, seed));

    /// <summary>N(&gt;M) ∝ M^−0.9·exp(−M/2e14) above a least scale and its mass, as the lesser of two draws.</summary>
    private static Vector<double> Halos(Vector<double> first, Vector<double> second, int least, double mass) =>
        Vector.Min(
            Of(least) - Vector.Log(first) / (0.9 * Ln10), Vector.Log(Of(mass) - 2e14 * Vector.Log(second)) / Ln10);

    private static Vector<double> Halos(Vector<double> first, Vector<double> second) => Halos(first, second, 11, 1e11);

    private static Vector<double> Tanh(Vector<double> x) => Of(1) - Of(2) / (Vector.Exp(2 * x) + Of(1));

    /// <summary>Fills a block with the uniform numbers of one of the rows' streams.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static Span<Vector<double>> Uniforms(ulong stream, int number, int first, Span<Vector<double>> block)
    {
        Counts.Keys(Counts.Key(stream, (ulong)number), (ulong)first, MemoryMarshal.Cast<Vector<double>, ulong>(block));
        foreach (ref Vector<double> each in block)
        {
            each = (Vector.ConvertToDouble(Vector.AsVectorUInt64(each) >> 12) + Of(0.5)) * (1.0 / (1L << 52));
        }

        return block;
    }

    /// <summary>One function at a time, so that the processor can overlap its calls.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static Span<Vector<double>> Map(Curved function, Span<Vector<double>> from, Span<Vector<double>> to)
    {
        for (int i = 0; i < from.Length; i++)
        {
            to[i] = function(from[i]);
        }

        return to;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void DrawBlock(ulong stream, int first, double[][] columns)
    {
        int count = Block / Vector<double>.Count;
        Span<Vector<double>> x = Uniforms(stream, 0, first, stackalloc Vector<double>[count]);
        Span<Vector<double>> y = Uniforms(stream, 1, first, stackalloc Vector<double>[count]);
        Span<Vector<double>> radius = Uniforms(stream, 2, first, stackalloc Vector<double>[count]);
        Span<Vector<double>> angle = Uniforms(stream, 3, first, stackalloc Vector<double>[count]);
        for (int i = 0; i < count; i++)
        {
            x[i] = Scale(x[i], y[i]);
        }

        Map(uniform => Vector.SquareRoot(-2 * Vector.Log(uniform)), radius, radius);
        if (HasHeavyTails)
        {
            Widen(stream, first, radius);
        }

        Map(Mean, x, y);
        Span<Vector<double>> scatter = Map(Scatter, x, stackalloc Vector<double>[count]);
        Span<Vector<double>> y2 = Map(Correlation, x, stackalloc Vector<double>[count]);
        for (int i = 0; i < count; i++)
        {
            (Vector<double> own, Vector<double> other) = Vector.SinCos(Math.Tau * angle[i]);
            Vector<double> r = y2[i];
            y[i] += scatter[i] * radius[i] * own;
            y2[i] = 0.6 * x[i] + 0.1 * radius[i] * (r * own + Vector.SquareRoot(Of(1) - r * r) * other);
        }

        Store(x, columns[0].AsSpan(first));
        Store(y, columns[1].AsSpan(first));
        Store(y2, columns[2].AsSpan(first));

        static void Store(Span<Vector<double>> block, Span<double> rest) =>
            MemoryMarshal.Cast<Vector<double>, double>(block)[..Math.Min(Block, rest.Length)].CopyTo(rest);
    }

    /// <summary>Divides by the root of a χ² of five degrees of freedom, whose mean inverse is 1/3.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void Widen(ulong stream, int first, Span<Vector<double>> radius)
    {
        Span<Vector<double>> cosine = Uniforms(stream, 4, first, stackalloc Vector<double>[radius.Length]);
        Span<Vector<double>> one = Uniforms(stream, 5, first, stackalloc Vector<double>[radius.Length]);
        Span<Vector<double>> other = Uniforms(stream, 6, first, stackalloc Vector<double>[radius.Length]);
        Span<Vector<double>> last = Uniforms(stream, 7, first, stackalloc Vector<double>[radius.Length]);
        Map(uniform => Vector.Cos(Math.Tau * uniform), cosine, cosine);
        for (int i = 0; i < radius.Length; i++)
        {
            radius[i] /= Vector.SquareRoot(
                -2.0 / 3 * (Vector.Log(one[i] * other[i]) + Vector.Log(last[i]) * cosine[i] * cosine[i]));
        }
    }
}
