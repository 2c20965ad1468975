using KllrGpu.Execution;
using KllrGpu.Methods;
using KllrGpu.Sums;

namespace KllrGpu.Fitting;

/// <summary>
/// The realizations that this rank solves. Every rank holds the whole summary, so they divide grouped ones among them.
/// A Poisson count needs its row, so those are summed by all ranks together.
/// </summary>
internal sealed class RealizationShare
{
    private readonly Team? _team;

    public RealizationShare(IMethod method, int total)
    {
        (Method, Own) = (method, new Realizations(0, total));
        if (method.Rows?.Whole is { IsSmall: false, Services.Sharing.Team: { } team } && method.Alone() is { } alone)
        {
            long strips = (total + Realizations.Strip - 1) / Realizations.Strip;
            (_team, Method, Own) = (team, alone, new(Start(team.Rank), Start(team.Rank + 1) - Start(team.Rank)));

            int Start(int rank) => (int)Math.Min(total, strips * rank / team.Size * Realizations.Strip);
        }
    }

    public IMethod Method { get; }

    public Realizations Own { get; }

    /// <summary>Fills in what the other ranks solved of one curve, which lies as [point][realization].</summary>
    public void Gather(double[]?[] curve)
    {
        double[][] points = [.. curve.OfType<double[]>()];
        if (_team is null || points.Length == 0)
        {
            return;
        }

        double[][] own = Array.ConvertAll(points, values => values[Own.First..(Own.First + Own.Count)]);
        foreach ((double[] all, double[] values) in _team.Reduce(own, Arrays.Concatenate).Zip(points))
        {
            all.CopyTo(values, 0);
        }
    }
}
