using Lanes = System.Numerics.Vector<double>;

namespace KllrGpu.Quantiles;

/// <summary>
/// Σ v·ρ_τ(y − line) over a window. A tile whose residuals run from m − h to m + h adds (τ − ½)·m, and then |m|/2 if
/// the line misses it, or (m² + h²)/4h if the line cuts it. The sum is convex in the line's coefficients.
/// </summary>
/// <param name="window">The tiles. Room beyond them is used for copies.</param>
/// <param name="tiles">Those of the window or of its sketch.</param>
/// <param name="probability">τ.</param>
/// <param name="origin">The response from which lines are counted, so that they keep their digits.</param>
internal sealed class CheckLoss(WindowTiles window, Range tiles, double probability, double origin)
{
    /// <summary>Each holds at most half the tiles of the one before, and the first holds all.</summary>
    private readonly List<Focus> _foci =
        [new(tiles.Start.Value, tiles.End.Value, default, double.PositiveInfinity, default)];

    /// <summary>The first and second derivatives by the coefficients of a line.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public (Coefficients Gradient, SmallMatrix Hessian) At(Coefficients line, double blur)
    {
        Focus focus = _foci[InnermostAround(line, blur)];
        (TileColumns columns, bool isCurved) = (window.Columns, window.Degree > 1);
        Lanes g0 = default, g1 = g0, g2 = g0, g3 = g0, h00 = g0, h10 = g0, h11 = g0;
        Lanes h20 = g0, h21 = g0, h22 = g0, h30 = g0, h31 = g0, h32 = g0, h33 = g0;
        for (int i = focus.Start, end = focus.End; i < end; i += Lanes.Count)
        {
            var tile = new TileVector(columns, i, origin, line, isCurved, blur);
            Lanes perReach = Lanes.One / tile.Reach, side = Side(tile.Mean * perReach);
            Lanes push = tile.Weight * Score(side);
            Lanes density = Vector.LessThan<double>(Vector.Abs(side), Lanes.One) & (0.5 * tile.Weight * perReach);

            // The loss grows with h, and h with the tilt. Powers of the position move m, and their derivatives h.
            Lanes growth = 3 * tile.Variance * tile.Tilt * perReach;
            Lanes byReach = 0.25 * tile.Weight * (Lanes.One - side * side);
            Lanes turn = byReach * growth, stiffness = byReach * (3 * tile.Variance - growth * growth) * perReach;
            Lanes lean = side * growth, x1 = tile.T + lean;
            g0 -= push;
            g1 += turn - push * tile.T;
            h00 += density;
            h10 += density * x1;
            h11 += density * x1 * x1 + stiffness;
            if (isCurved)
            {
                Lanes d2 = 2 * tile.T, d3 = 3 * tile.T * tile.T;
                Lanes x2 = tile.Square + lean * d2, x3 = tile.Cube + lean * d3;
                g2 += turn * d2 - push * tile.Square;
                g3 += turn * d3 - push * tile.Cube;
                h20 += density * x2;
                h21 += density * x2 * x1 + stiffness * d2;
                h22 += density * x2 * x2 + stiffness * d2 * d2;
                h30 += density * x3;
                h31 += density * x3 * x1 + stiffness * d3;
                h32 += density * x3 * x2 + stiffness * d3 * d2;
                h33 += density * x3 * x3 + stiffness * d3 * d3;
            }
        }

        Coefficients[] rows =
        [
            Total(h00, default, default, default), Total(h10, h11, default, default), Total(h20, h21, h22, default),
            Total(h30, h31, h32, h33),
        ];
        return (focus.Gradient + Total(g0, g1, g2, g3), new SmallMatrix(rows[..(window.Degree + 1)]));
    }

    /// <summary>Each tile's mean of ψ, which is τ for a row above the line and τ − 1 for one below.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Scores(Coefficients line, double blur, double[] scores)
    {
        for (int i = _foci[0].Start, end = _foci[0].End; i < end; i += Lanes.Count)
        {
            var tile = new TileVector(window.Columns, i, origin, line, window.Degree > 1, blur);
            Score(Side(tile.Mean / tile.Reach)).CopyTo(scores, i);
        }
    }

    /// <summary>The response of a tile that lies flat within a distance of a level line, if there is one.</summary>
    public double? SharedValueNear(double level, double distance)
    {
        (Focus focus, TileColumns columns) = (_foci[InnermostAround(new(level, 0, 0, 0), distance)], window.Columns);
        for (int i = focus.Start; i < focus.End; i++)
        {
            if (Math.Abs(columns.Responses[i] - origin - level) <= distance && columns.Variances[i] == 0)
            {
                return columns.Responses[i];
            }
        }

        return null;
    }

    /// <summary>
    /// Speeds up the lines within a radius of one, and changes no result. A tile that none of them cuts adds the same
    /// to the gradient of each, so it is summed once and set aside.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void FocusOn(Coefficients line, double radius)
    {
        CollectionsMarshal.SetCount(_foci, InnermostAround(line, radius) + 1);
        (Focus outer, TileColumns columns, int degree) = (_foci[^1], window.Columns, window.Degree);
        if (radius >= outer.Radius)
        {
            return;
        }

        Lanes g0 = default, g1 = g0, g2 = g0, g3 = g0;
        Vector<long> kept = default;
        for (int i = outer.Start, end = outer.End; i < end; i += Lanes.Count)
        {
            var tile = new TileVector(columns, i, origin, line, degree > 1, 0);
            Lanes far = Vector.MaxNative(Vector.Abs(tile.T) + Vector.SquareRoot(3 * tile.Variance), Lanes.One);
            Lanes margin = radius * (degree == 1 ? far : degree == 2 ? far * far : far * far * far);
            Vector<long> near = Vector.LessThanOrEqual(Vector.Abs(tile.Mean), tile.Reach + margin);
            Lanes score = Score(Vector.CopySign(Lanes.One, tile.Mean));
            Lanes push = Vector.AndNot(tile.Weight * score, near.As<long, double>());
            g0 -= push;
            g1 -= push * tile.T;
            g2 -= push * tile.Square;
            g3 -= push * tile.Cube;
            kept -= near;
            near.CopyTo(columns.Marks, i - outer.Start);
        }

        (Coefficients missed, long count) = (Total(g0, g1, g2, g3), Vector.Sum(kept));
        if (count > 0 && 2 * (count + Lanes.Count) <= outer.End - outer.Start)
        {
            int start = Math.Max(outer.End, window.Sketch.End.Value);
            int end = columns.CopyMarked(outer.Start..outer.End, start);
            _foci.Add(new Focus(start, end, line, radius, outer.Gradient + missed));
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Coefficients Total(Lanes constant, Lanes linear, Lanes square, Lanes cube) =>
        new(Vector.Sum(constant), Vector.Sum(linear), Vector.Sum(square), Vector.Sum(cube));

    /// <summary>From m/h: −1 for a tile wholly below the line, and 1 for one wholly above.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Lanes Side(Lanes ratio) => Vector.ClampNative(ratio, -Lanes.One, Lanes.One);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private Lanes Score(Lanes side) => new Lanes(probability - 0.5) + 0.5 * side;

    private int InnermostAround(Coefficients line, double margin)
    {
        int place = _foci.Count - 1;
        while (place > 0 && !((line - _foci[place].Line).Size + margin <= _foci[place].Radius))
        {
            place--;
        }

        return place;
    }

    /// <summary>The tiles that lines within a radius of one can cut, and the gradient of all the others.</summary>
    private sealed record Focus(int Start, int End, Coefficients Line, double Radius, Coefficients Gradient);
}
