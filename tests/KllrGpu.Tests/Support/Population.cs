using MathNet.Numerics.Distributions;

namespace KllrGpu.Tests;

/// <summary>
/// Halos from a steep mass function, whose response is a line plus noise of a known shape. The noise narrows linearly
/// with the scale, so every quantile is a straight line, unless the relation bends. The benchmarks use it too.
/// </summary>
/// <param name="Name">What tables call it.</param>
/// <param name="Noise">The quantile function of the noise.</param>
internal sealed record Population(string Name, Func<double, double> Noise)
{
    public const double Floor = -3.3;

    private const int Clusters = 100;

    public static Population Skewed { get; } = new("Skewed", rank => Math.Exp(Gauss(rank)) - 1);

    /// <summary>A broad mode of 35% lies well below a narrow one.</summary>
    public static Population Bimodal { get; } =
        new("Bimodal", rank => rank < 0.35 ? Gauss(rank / 0.35) - 8 : 0.3 * Gauss((rank - 0.35) / 0.65));

    public static Population Cauchy { get; } = new("Cauchy", rank => Math.Tan(Math.PI * (rank - 0.5)));

    /// <summary>Three rows in ten lie on the floor at every scale.</summary>
    public static Population Floored { get; } =
        new("Floored", rank => rank < 0.3 ? double.NegativeInfinity : Gauss((rank - 0.3) / 0.7));

    /// <summary>The relation rises out of the floor, so lines cross it.</summary>
    public static Population Censored { get; } = new("Rising from a floor", Gauss) { Level = Floor - 0.4 };

    public static Population Tied { get; } = new("Tied masses", Gauss) { Particle = 5e9 };

    public static Population Weighted { get; } = Skewed with { Name = "Skewed, weights of 0.5 dex", WeightDex = 0.5 };

    public static Population Clustered { get; } = new("100 clusters", Gauss) { Shared = 0.2 };

    public static Population[] All { get; } = [Skewed, Bimodal, Cauchy, Floored, Censored, Tied, Weighted];

    /// <summary>The relation at the least scale, 11.</summary>
    public double Level { get; init; } = 1;

    /// <summary>The multiple of (x − 12)² that is added to the response.</summary>
    public double Bend { get; init; }

    /// <summary>The mass of which all masses are multiples, or 0.</summary>
    public double Particle { get; init; }

    /// <summary>The scatter of the lognormal weights.</summary>
    public double WeightDex { get; init; }

    /// <summary>The share of the variance, before the noise takes its shape, that a cluster's rows share.</summary>
    public double Shared { get; init; }

    public FitOptions Options => new()
    {
        X = ["x"],
        Y = ["y"],
        Weight = WeightDex > 0 ? "w" : null,
        Cluster = Shared > 0 ? "cluster" : null,
        Quantiles = [0.16, 0.5, 0.84],
        Backend = Backend.Cpu,
    };

    public static Catalog AsCatalog(double[][] columns) => Catalog.FromColumns(
        ((string[])["x", "y", "w", "cluster"]).Zip(columns, (name, values) => Column.Of(name, values)));

    /// <summary>The true quantile at a scale.</summary>
    public double Quantile(double probability, double x)
    {
        double line = Level + 0.8 * (x - 11) + Bend * (x - 12) * (x - 12);
        double y = line + (0.2 - 0.02 * (x - 11)) * Noise(probability);
        return Level < Floor || double.IsInfinity(y) ? Math.Max(Floor, y) : y;
    }

    public double Slope(double probability, double x) =>
        (Quantile(probability, x + 1e-4) - Quantile(probability, x - 1e-4)) / 2e-4;

    /// <summary>The columns x and y, and then any w and cluster.</summary>
    public double[][] Draw(int rows, int seed)
    {
        var random = new Random(seed);
        int count = Shared > 0 ? 4 : WeightDex > 0 ? 3 : 2;
        double[][] columns = [.. Enumerable.Range(0, count).Select(_ => new double[rows])];
        double[] offsets = [.. Enumerable.Range(0, Clusters).Select(_ => Gauss(Rank()))];
        for (int row = 0; row < rows; row++)
        {
            double x = 11 - 0.48 * Math.Log(Rank()), rank = Rank();
            x = Particle > 0 ? Math.Log10(Particle * Math.Floor(Math.Pow(10, x) / Particle + 1e-9)) : x;
            if (count > 2)
            {
                columns[2][row] = Math.Pow(10, WeightDex * Gauss(Rank()));
            }

            if (count > 3)
            {
                int cluster = random.Next(Clusters);
                rank = Normal.CDF(0, 1, Math.Sqrt(Shared) * offsets[cluster] + Math.Sqrt(1 - Shared) * Gauss(rank));
                columns[3][row] = cluster;
            }

            (columns[0][row], columns[1][row]) = (x, Quantile(rank, x));
        }

        return columns;

        // A seeded generator has only 31 bits, too few to keep a large catalog free of ties.
        double Rank() => (random.Next(1 << 24) + (random.Next(1 << 24) + 0.5) / (1 << 24)) / (1 << 24);
    }

    private static double Gauss(double rank) => Normal.InvCDF(0, 1, rank);
}
