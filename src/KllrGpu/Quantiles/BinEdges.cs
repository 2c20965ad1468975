using MathNet.Numerics;

namespace KllrGpu.Quantiles;

/// <summary>
/// Places the edges of a strip's bins of residuals. A bin that a line cuts adds noise in proportion to its share of
/// the rows, so most edges go by rank, and they crowd about the quantiles that are wanted.
/// </summary>
internal sealed class BinEdges
{
    public const int Bins = 256;

    /// <summary>These many are evenly spaced instead, so that no bin bridges the gap between two modes.</summary>
    private const int EvenEdges = 39;

    /// <summary>The share of the other edges that crowd, and the width of a crowd in the logit of the rank.</summary>
    private const double Crowded = 0.55, CrowdWidth = 0.45;

    /// <summary>The share of a strip's weight that lies below each edge that goes by rank, rising.</summary>
    private readonly double[] _ranks = new double[Bins - 1 - EvenEdges];

    public BinEdges(IReadOnlyList<double> probabilities)
    {
        double[] centres = [.. probabilities.Select(SpecialFunctions.Logit)];
        for (int edge = 1; edge < _ranks.Length; edge++)
        {
            double share = edge / (_ranks.Length - 1.0);
            _ranks[edge] = Bisection.Last(1e-9, 1, rank => EdgesBelow(rank) <= share);
        }

        double EdgesBelow(double rank) => (1 - Crowded) * rank + Crowded * centres.Average(
            centre => SpecialFunctions.Logistic((SpecialFunctions.Logit(rank) - centre) / CrowdWidth));
    }

    /// <summary>The edges between the bins, for the rising residuals of a sample and their weights.</summary>
    public double[] Among(double[] residuals, double[] weights)
    {
        // Each row stands at the middle of its weight.
        var below = new double[weights.Length];
        double total = 0;
        for (int row = 0; row < weights.Length; total += weights[row++])
        {
            below[row] = total + weights[row] / 2;
        }

        (double low, double high) = (At(0.02), At(0.98));
        double[] edges =
        [
            .. _ranks.Select(At),
            .. Enumerable.Range(1, EvenEdges).Select(edge => double.Lerp(low, high, edge / (EvenEdges + 1.0))),
        ];
        Array.Sort(edges);
        return edges;

        double At(double rank)
        {
            int next = SortedSearch.UpTo(below, rank * total);
            return next == 0 ? residuals[0]
                : next == below.Length ? residuals[^1]
                : residuals[next - 1] + (residuals[next] - residuals[next - 1])
                    * ((rank * total - below[next - 1]) / (below[next] - below[next - 1]));
        }
    }
}
