namespace KllrGpu.Quantiles;

/// <summary>
/// The realizations of a quantile's line. Resampling changes the sum of the scores, Σ v·ψ·x, and the line moves until
/// that is balanced again. The line is solved for a few changes along each independent direction, and every realization
/// is put together from those. No density is estimated, so floors, gaps and heavy tails keep their shape.
/// </summary>
internal sealed class QuantileBootstrap(Tiles tiles, WindowTiles window, GroupCounts counts, bool hasClusters)
{
    /// <summary>The line is solved at every whole number of standard deviations up to this.</summary>
    private const int Reach = 3;

    private readonly int _size = window.Degree + 1;
    private readonly Coefficients[] _byOwner = new Coefficients[tiles.OwnerCount];
    private readonly double[] _scores = new double[window.Owners.Length];

    /// <summary>How far each realization lies from a solved line.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public Coefficients[] Moves(QuantileSolver solver, double probability)
    {
        solver.Scores(_scores);
        Coefficients[] groups = GroupScores();
        Triangle ofGroups = SmallMatrix.Of(_size, (j, k) => groups.Sum(group => group[j] * group[k])).Root();

        // Without clusters, the rows give the variance itself, free of the noise that comes of having few groups.
        Triangle spread = hasClusters ? ofGroups : RowCovariance(probability).Root();
        groups = Array.ConvertAll(groups, ofGroups.Standardize);
        var moves = new Coefficients[counts.Realizations];
        for (int direction = 0; direction < _size; direction++)
        {
            (Coefficients change, double deviation) = (spread.Columns[direction], spread.Columns[0][0]);
            Coefficients[] up = Knots(solver, change, deviation), down = Knots(solver, -1 * change, deviation);
            ReadOnlySpan<double> deviations = counts.Changes(Pick(groups, direction));
            for (int number = 0; number < moves.Length; number++)
            {
                Coefficients[] knots = deviations[number] > 0 ? up : down;
                double size = Math.Abs(deviations[number]);
                int knot = Math.Min((int)size, Reach - 1);
                moves[number] += knots[knot] + (size - knot) * (knots[knot + 1] - knots[knot]);
            }
        }

        return moves;

        static double[] Pick(Coefficients[] groups, int power) => Array.ConvertAll(groups, group => group[power]);
    }

    /// <summary>The moves for whole multiples of a change. A line stops where it runs out of rows to pass.</summary>
    private static Coefficients[] Knots(QuantileSolver solver, Coefficients change, double deviation)
    {
        var knots = new Coefficients[Reach + 1];
        Coefficients? outermost = change == default ? default(Coefficients) : solver.Move(Reach * change, deviation);

        // A line that stays on a floor under the largest change does so under all.
        for (int knot = 1; knot <= Reach && outermost is not { Size: 0 }; knot++)
        {
            Coefficients? move = knot < Reach ? solver.Move(knot * change, deviation) : outermost;
            for (double share = 0.75; move is null && knot == 1 && share > 0.1; share /= 2)
            {
                move = solver.Move(share * change, deviation);
            }

            knots[knot] = move ?? knots[knot - 1];
        }

        return knots;
    }

    /// <summary>What each group adds to Σ v·ψ·x.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private Coefficients[] GroupScores()
    {
        (double[] weights, double[] positions) = (window.Columns.Weights, window.Columns.Positions);
        (Coefficients[] byOwner, int[] owners) = (_byOwner, window.Owners);
        Array.Clear(byOwner);
        for (int i = 0; i < window.Count; i++)
        {
            byOwner[owners[i]] += weights[i] * _scores[i] * Coefficients.Powers(positions[i]);
        }

        Coefficients[] groups = byOwner[..GroupCounts.Groups];
        for (int part = groups.Length; part < byOwner.Length; part++)
        {
            Coefficients score = byOwner[part];
            ReadOnlySpan<double> shares = score == default ? [] : tiles.Shares(part);
            for (int group = 0; group < shares.Length; group++)
            {
                groups[group] += shares[group] * score;
            }
        }

        return groups;
    }

    /// <summary>Σ v²·ψ²·x·xᵀ, which overwrites the scores. As ψ is τ or τ − 1, ψ² is linear in it.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private SmallMatrix RowCovariance(double probability)
    {
        for (int i = 0; i < window.Count; i++)
        {
            double meanSquare = probability * (1 - probability) + (2 * probability - 1) * _scores[i];
            _scores[i] = window.SquaredWeights[i] * meanSquare;
        }

        return window.Moments(_scores);
    }
}
