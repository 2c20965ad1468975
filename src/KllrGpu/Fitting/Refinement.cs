using KllrGpu.Backends;
using KllrGpu.Kernels;
using KllrGpu.Sums;

namespace KllrGpu.Fitting;

/// <summary>Solves frames, and sums those that cancelled again about their own solutions.</summary>
internal static class Refinement
{
    /// <summary>Each pass gains about twelve digits, so the last is reached only where none can be gained.</summary>
    private const int MostPasses = 5;

    /// <summary>Returns one solution per frame, and leaves each frame centred on its solution.</summary>
    /// <param name="backend">The backend.</param>
    /// <param name="method">The source of sums.</param>
    /// <param name="layout">The sums.</param>
    /// <param name="frames">The frames to start from.</param>
    /// <param name="leastRows">A frame whose n_eff is below this is of no interest.</param>
    public static double[] Solve(IBackend backend, IMethod method, SumLayout layout, Frames frames, double leastRows)
    {
        SolutionIndex at = layout.Solution;
        var solutions = new double[checked(frames.Count * at.Length)];
        List<int> pending = [.. Enumerable.Range(0, frames.Count)];
        for (int pass = 0; pass < MostPasses && pending.Count > 0; pass++)
        {
            Frames batch = frames.Pick(pending);
            double[] solved = method.Solve(backend, layout, batch, Realizations.OnePerFrame);
            var again = new List<int>();
            for (int i = 0; i < pending.Count; i++)
            {
                Span<double> solution = solved.AsSpan(i * at.Length, at.Length);
                Span<double> better = solution.Slice(at.BetterFrame(0), layout.Model.FrameSize);
                solution.CopyTo(solutions.AsSpan(pending[i] * at.Length));
                better.CopyTo(frames[pending[i]]);
                if (solution[SolutionIndex.Refit] > 0 && solution[SolutionIndex.EffectiveRows] >= leastRows
                    && !better.SequenceEqual(batch[i]))
                {
                    again.Add(pending[i]);
                }
            }

            pending = again;
        }

        return solutions;
    }
}
