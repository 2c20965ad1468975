using MathNet.Numerics;

namespace KllrGpu.Quantiles;

/// <summary>
/// Places the edges of a strip's bins of residuals. A bin that a line cuts adds noise in proportion to its share of
/// the rows, so most edges go by rank, and they crowd about the quantiles that are wanted.
/// </summary>
internal sealed class BinEdges
{
    public const int Bins = 256;

    /// <summary>These many go into tails and gaps instead, where a long bin has its rows at one end.</summary>
    private const int GradedEdges = 56;

    /// <summary>A bin is judged by the mean length of these many beside it.</summary>
    private const int Neighbours = 3;

    /// <summary>The share of the other edges that crowd, and the width of a crowd in the logit of the rank.</summary>
    private const double Crowded = 0.55, CrowdWidth = 0.45;

    /// <summary>The share of a strip's weight that lies below each edge that goes by rank, rising.</summary>
    private readonly double[] _ranks = new double[Bins - 1 - GradedEdges];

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

        return Graded([double.NegativeInfinity, .. _ranks.Select(At), double.PositiveInfinity]);

        double At(double rank)
        {
            int next = SortedSearch.UpTo(below, rank * total);
            return next == 0 ? residuals[0]
                : next == below.Length ? residuals[^1]
                : residuals[next - 1] + (residuals[next] - residuals[next - 1])
                    * ((rank * total - below[next - 1]) / (below[next] - below[next - 1]));
        }
    }

    /// <summary>
    /// Cuts the bins that are longest beside their neighbours, each at the end where those are shorter. Bins then grow
    /// by steps into a tail or a gap. Each step counts for less than the last, so that no one tail takes every edge.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static double[] Graded(List<double> edges)
    {
        List<int> steps = [.. edges.Select(_ => 0)];
        for (int added = 0; added < GradedEdges; added++)
        {
            (double Need, int Place, double Edge, int Steps) best = (0, 1, edges[1], 0);
            for (int bin = 0; bin < edges.Count - 1; bin++)
            {
                for (int side = -1; side <= 1; side += 2)
                {
                    int near = side < 0 ? bin : bin + 1, far = near + side * Neighbours;
                    double beside = far >= 0 && far < edges.Count ? Math.Abs(edges[far] - edges[near]) / Neighbours : 0;
                    double length = edges[bin + 1] - edges[bin];
                    double need = Math.Min(length / beside, 4) / (8 + steps[near]);
                    if (beside > 0 && need > best.Need)
                    {
                        double edge = edges[near] - side * Math.Min(length / 2, 1.5 * beside);
                        best = (need, bin + 1, edge, steps[near] + 1);
                    }
                }
            }

            edges.Insert(best.Place, best.Edge);
            steps.Insert(best.Place, best.Steps);
        }

        return [.. edges[1..^1]];
    }
}
