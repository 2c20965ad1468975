using Lanes = System.Numerics.Vector<double>;

namespace KllrGpu.Quantiles;

/// <summary>
/// Σ v·ρ_τ(y − line) over a window. A tile's residuals are taken to be spread evenly, with their true mean m and
/// variance, from m − h to m + h. A blur widens that range, so that even single rows give Newton's method a curvature.
/// A tile then adds (τ − ½)·m, and |m|/2 if the line misses it or (m² + h²)/4h if the line cuts it. The sum is convex.
/// </summary>
internal sealed class CheckLoss
{
    private readonly TileColumns _tiles;
    private readonly double _probability, _origin;
    private readonly int _degree;

    /// <summary>Each holds at most half the tiles of the one before, and the first holds all.</summary>
    private readonly List<Focus> _foci;

    /// <summary>Lines are counted from the response <paramref name="origin"/>, so that they keep their digits.</summary>
    public CheckLoss(WindowTiles window, double probability, double origin)
    {
        (_tiles, _degree, _probability, _origin) = (window.Columns, window.Degree, probability, origin);
        _foci = [new Focus(0, window.Count, default, double.PositiveInfinity, default)];
    }

    /// <summary>The columns' room for some tiles, and for the copies that every focus makes.</summary>
    public static int RoomFor(int tiles) => 2 * tiles + 32 * Lanes.Count;

    /// <summary>The first and second derivatives by the coefficients of a line.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public (Coefficients Gradient, SmallMatrix Hessian) At(Coefficients line, double blur)
    {
        Focus focus = _foci[InnermostAround(line, blur)];
        Span<Lanes> x = stackalloc Lanes[Coefficients.Most], dx = stackalloc Lanes[Coefficients.Most];
        Span<Lanes> first = stackalloc Lanes[Coefficients.Most];
        Span<Lanes> second = stackalloc Lanes[Coefficients.Most * Coefficients.Most];
        (int size, Lanes half) = (_degree + 1, new(0.5));
        for (int i = focus.Start; i < focus.End; i += Lanes.Count)
        {
            Lanes weight = new(_tiles.Weights, i), variance = new(_tiles.PositionVariances, i);
            (Lanes m, Lanes h, Lanes tilt) = Residuals(i, line, blur, x, dx);
            Lanes perH = Lanes.One / h, u = Place(m * perH), cut = Vector.LessThan<double>(Vector.Abs(u), Lanes.One);

            // The loss grows with h, and h with the tilt of the line against the tile.
            Lanes growth = 3 * variance * tilt * perH, byH = 0.25 * weight * (Lanes.One - u * u);
            Lanes push = weight * Score(u), turn = byH * growth, lean = u * growth;
            Lanes density = cut & (half * weight * perH), stiffness = byH * (3 * variance - growth * growth) * perH;
            for (int j = 0; j < size; j++)
            {
                first[j] += turn * dx[j] - push * x[j];
                x[j] += lean * dx[j];
                for (int k = 0; k <= j; k++)
                {
                    second[j * Coefficients.Most + k] += density * x[j] * x[k] + stiffness * dx[j] * dx[k];
                }
            }
        }

        var hessian = new SmallMatrix(size);
        for (int entry = 0; entry < second.Length; entry++)
        {
            hessian[entry / Coefficients.Most, entry % Coefficients.Most] = Vector.Sum(second[entry]);
        }

        return (focus.Gradient + Total(first), hessian);
    }

    /// <summary>Each tile's mean of ψ, which is τ for a row above the line and τ − 1 for one below.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Scores(Coefficients line, double blur, double[] scores)
    {
        Span<Lanes> x = stackalloc Lanes[Coefficients.Most], dx = stackalloc Lanes[Coefficients.Most];
        for (int i = 0, end = _foci[0].End; i < end; i += Lanes.Count)
        {
            (Lanes m, Lanes h, _) = Residuals(i, line, blur, x, dx);
            Score(Place(m / h)).CopyTo(scores, i);
        }
    }

    /// <summary>The response of a tile that lies flat within a distance of a level line, if there is one.</summary>
    public double? SharedValueNear(double level, double distance)
    {
        Focus focus = _foci[InnermostAround(new(level, 0, 0, 0), distance)];
        for (int i = focus.Start; i < focus.End; i++)
        {
            if (Math.Abs(_tiles.Responses[i] - _origin - level) <= distance && _tiles.Variances[i] == 0)
            {
                return _tiles.Responses[i];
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
        Focus outer = _foci[^1];
        Span<Lanes> x = stackalloc Lanes[Coefficients.Most], dx = stackalloc Lanes[Coefficients.Most];
        Span<Lanes> missed = stackalloc Lanes[Coefficients.Most];
        int end = outer.End, most = outer.End + (outer.End - outer.Start) / 2 - 2 * Lanes.Count;
        for (int i = outer.Start; i < outer.End; i += Lanes.Count)
        {
            if (end > most || radius >= outer.Radius)
            {
                return;
            }

            (Lanes m, Lanes h, _) = Residuals(i, line, 0, x, dx);
            Lanes farthest = Vector.Abs(x[1]) + Vector.SquareRoot(3 * new Lanes(_tiles.PositionVariances, i));
            (Lanes margin, farthest) = (new Lanes(radius), Vector.MaxNative(farthest, Lanes.One));
            for (int power = 0; power < _degree; power++)
            {
                margin *= farthest;
            }

            Lanes near = Vector.LessThanOrEqual<double>(Vector.Abs(m), h + margin);
            Lanes push = Vector.AndNot(new Lanes(_tiles.Weights, i) * Score(Vector.CopySign(Lanes.One, m)), near);
            for (int j = 0; j <= _degree; j++)
            {
                missed[j] -= push * x[j];
            }

            for (int lane = Vector.AnyWhereAllBitsSet(near) ? 0 : Lanes.Count; lane < Lanes.Count; lane++)
            {
                _tiles.Copy(i + lane, end);
                end -= (int)Vector.AsVectorInt64(near)[lane];
            }
        }

        if (end > outer.End)
        {
            _foci.Add(new Focus(outer.End, _tiles.Pad(end), line, radius, outer.Gradient + Total(missed)));
        }
    }

    private static Coefficients Total(ReadOnlySpan<Lanes> sums) =>
        new(Vector.Sum(sums[0]), Vector.Sum(sums[1]), Vector.Sum(sums[2]), Vector.Sum(sums[3]));

    /// <summary>From m/h: −1 for a tile wholly below the line, and 1 for one wholly above.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Lanes Place(Lanes ratio) => Vector.ClampNative(ratio, -Lanes.One, Lanes.One);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private Lanes Score(Lanes place) => new Lanes(_probability - 0.5) + 0.5 * place;

    private int InnermostAround(Coefficients line, double margin) =>
        Math.Max(0, _foci.FindLastIndex(focus => (line - focus.Line).Size + margin <= focus.Radius));

    /// <summary>
    /// For a vector of tiles: m, h, and the line's slope less the tile's. It leaves the mean of each power of the
    /// position in <paramref name="x"/>, and its derivative in <paramref name="dx"/>.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private (Lanes M, Lanes H, Lanes Tilt) Residuals(int i, Coefficients line, double blur, Span<Lanes> x, Span<Lanes> dx)
    {
        Lanes t = new(_tiles.Positions, i), variance = new(_tiles.PositionVariances, i);
        Lanes m = new Lanes(_tiles.Responses, i) - new Lanes(_origin) - new Lanes(line[0]) - t * line[1];
        Lanes tilt = new Lanes(line[1]) - new Lanes(_tiles.Slopes, i);
        (x[0], x[1], dx[1]) = (Lanes.One, t, Lanes.One);
        if (_degree > 1)
        {
            (x[2], x[3], dx[2], dx[3]) = (t * t + variance, t * (t * t + 3 * variance), 2 * t, 3 * t * t);
            m -= x[2] * line[2] + x[3] * line[3];
            tilt += dx[2] * line[2] + dx[3] * line[3];
        }

        Lanes spread = new Lanes(_tiles.Variances, i) + variance * tilt * tilt;
        return (m, Vector.SquareRoot(3 * spread + new Lanes(blur * blur)), tilt);
    }

    /// <summary>The tiles that lines within a radius of one can cut, and the gradient of all the others.</summary>
    private sealed record Focus(int Start, int End, Coefficients Line, double Radius, Coefficients Gradient);
}
