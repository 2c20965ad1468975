using KllrGpu.Rows;

namespace KllrGpu.Quantiles;

/// <summary>
/// The tiles of one window, by column, weighed by the kernel. Weights add up to 1, and positions are scales less their
/// mean, over their deviation, which keeps the equations well conditioned at any width. One thread owns it.
/// </summary>
internal sealed class WindowTiles(int degree, int mostTiles)
{
    /// <summary>What a thread holds for each tile of its largest window.</summary>
    public const int BytesPerTile = 136;

    /// <summary>A tile with less than this share of the weight cannot move a line that nearer ones hold.</summary>
    private const double Faint = 1e-14;

    private const int SketchTiles = 2048;

    private readonly double[] _kernel = new double[mostTiles];

    /// <summary>The powers of the position that lies farthest from 0.</summary>
    private Coefficients _farthest;

    public int Degree => degree;

    /// <summary>The tiles, their sketch, and room for the copies that a <see cref="CheckLoss"/> makes.</summary>
    public TileColumns Columns { get; } = new(2 * (mostTiles + SketchTiles) + 32 * Vector<double>.Count);

    /// <summary>The tiles, with those of no weight that fill the last vector.</summary>
    public int Count { get; private set; }

    /// <summary>All tiles but the faint ones at each end, which hardly hold the line in place.</summary>
    public Range Core { get; private set; }

    /// <summary>Copies of the tiles at even steps of the weight, which stand for all at equal weights.</summary>
    public Range Sketch { get; private set; }

    /// <summary>Whether the sketch is worth solving first: the tiles are many, and share the weight.</summary>
    public bool IsWellSketched { get; private set; }

    /// <summary>The sketch's responses, rising.</summary>
    public double[] Typical { get; private set; } = [];

    /// <summary>The range of all the responses.</summary>
    public ColumnScan Responses { get; private set; }

    /// <summary>The square of each tile's weight, summed over its rows.</summary>
    public double[] SquaredWeights { get; } = new double[mostTiles + Vector<double>.Count];

    public int[] Owners { get; } = new int[mostTiles + Vector<double>.Count];

    /// <summary>Σ v·x·xᵀ, where x holds the powers of a position.</summary>
    public SmallMatrix Gram { get; private set; } = new([]);

    /// <summary>The root of Σ v²·x·xᵀ, which sets the scale of chance in a sum of scores.</summary>
    public Triangle Noise { get; private set; } = new([]);

    /// <summary>The multiples of the coefficients that add up to the value at the grid point.</summary>
    public Coefficients ValueAtPoint { get; private set; }

    /// <summary>The same for the slope in the scale.</summary>
    public Coefficients SlopeAtPoint { get; private set; }

    /// <summary>Takes the window of a point, and tells whether it has scales enough for the polynomial.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public bool Load(Tiles all, Window window, double scale, double width)
    {
        ReadOnlySpan<Tile> tiles = all.Near(scale, window, width);
        (double total, double mean, double deviation) = Weigh(tiles, window, scale, width);
        if (!(deviation > 0))
        {
            return false;
        }

        (TileColumns to, int count) = (Columns, 0);
        (double perTotal, double perScale) = (1 / total, 1 / deviation);
        double steepness = window == Window.Gaussian ? 1 / (width * width) : 0;
        for (int i = 0; i < tiles.Length; i++)
        {
            ref readonly Tile tile = ref tiles[i];
            double kernel = _kernel[i] * perTotal, offset = tile.Scale - scale;
            if (kernel * tile.Weight > Faint)
            {
                // A Gaussian leans across a tile. To second order, that changes its weight and moves its centre.
                double lean = -offset * steepness, shift = lean * tile.ScaleVariance;
                to.Weights[count] = kernel * tile.Weight * (1 + (lean * lean - steepness) * tile.ScaleVariance / 2);
                to.Positions[count] = (offset + shift - mean) * perScale;
                to.Responses[count] = tile.Y + tile.Slope * shift;
                to.PositionVariances[count] = tile.ScaleVariance * perScale * perScale;
                to.Slopes[count] = tile.Slope * deviation;
                to.Variances[count] = tile.Variance;
                SquaredWeights[count] = kernel * (kernel * tile.SquaredWeight);
                Owners[count++] = tile.Owner;
            }
        }

        Count = to.Pad(count);
        SquaredWeights.AsSpan(count..Count).Clear();
        Owners.AsSpan(count..Count).Clear();
        (Gram, Noise) = (Moments(to.Weights), Moments(SquaredWeights).Root());
        if (Gram.Root().IsSingular)
        {
            return false;
        }

        DrawSketch();
        FindCore();
        Responses = ColumnScan.Of(to.Responses.AsSpan(0, Count));
        ColumnScan scan = ColumnScan.Of(to.Positions.AsSpan(0, Count));
        _farthest = Coefficients.Powers(Math.Max(-scan.Low, scan.High));
        double t = -mean * perScale;
        ValueAtPoint = Coefficients.Powers(t);
        SlopeAtPoint = perScale * new Coefficients(0, 1, 2 * t, 3 * t * t);
        return true;
    }

    /// <summary>A bound on the size of a polynomial at any tile.</summary>
    public double Farthest(Coefficients line) => new Coefficients(line.Values * _farthest.Values).Size;

    /// <summary>Σ c·x·xᵀ, where x holds the powers of a tile's position and c is given for each tile.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public SmallMatrix Moments(double[] factors)
    {
        Span<Vector<double>> sums = stackalloc Vector<double>[2 * degree + 1];
        sums.Clear();
        for (int i = 0; i < Count; i += Vector<double>.Count)
        {
            Vector<double> term = new(factors, i), position = new(Columns.Positions, i);
            for (int power = 0; power < sums.Length; power++, term *= position)
            {
                sums[power] += term;
            }
        }

        double[] totals = Array.ConvertAll(sums.ToArray(), Vector.Sum);
        return SmallMatrix.Of(degree + 1, (row, column) => totals[row + column]);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void DrawSketch()
    {
        int wanted = Count > 4 * SketchTiles ? SketchTiles : SketchTiles / 8, picked = 0, distinct = 0;
        (double[] weights, double steps) = (Columns.Weights, 0.5);
        for (int i = 0; i < Count; i++)
        {
            steps += wanted * weights[i];
            distinct += steps > picked + 1 ? 1 : 0;
            for (; steps > picked + 1 && picked < wanted; picked++)
            {
                Columns.Copy(i, Count + picked);
                weights[Count + picked] = 1.0 / wanted;
            }
        }

        (Sketch, IsWellSketched) = (Count..Columns.Pad(Count + picked), distinct > SketchTiles / 4);
        Typical = Columns.Responses[Sketch];
        Array.Sort(Typical);
    }

    /// <summary>Leaves out of each end a small share of the weight, and of its leverage on the highest power.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void FindCore()
    {
        const double LeftOut = 0.002;
        double total = Gram[degree, degree];
        (int start, int end, int step) = (0, Count, Vector<double>.Count);
        for (double share = Share(start); share < LeftOut; share += Share(start))
        {
            start += step;
        }

        for (double share = Share(end - step); share < LeftOut; share += Share(end - step))
        {
            end -= step;
        }

        Core = start..end;

        double Share(int first)
        {
            Vector<double> t = new(Columns.Positions, first), power = degree == 1 ? t : degree == 2 ? t * t : t * t * t;
            return Vector.Dot(new(Columns.Weights, first), Vector<double>.One + power * power * (1 / total));
        }
    }

    /// <summary>Notes the kernel at each tile, and gives the weight, mean and deviation of their offsets.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private (double Total, double Mean, double Deviation) Weigh(
        ReadOnlySpan<Tile> tiles, Window window, double scale, double width)
    {
        double total = 0, sum = 0, squares = 0;
        for (int i = 0; i < tiles.Length; i++)
        {
            double offset = tiles[i].Scale - scale;
            _kernel[i] = Weights.At(window, offset, width);
            total += _kernel[i] * tiles[i].Weight;
            sum += _kernel[i] * tiles[i].Weight * offset;
        }

        double mean = sum / total;
        for (int i = 0; i < tiles.Length; i++)
        {
            double distance = tiles[i].Scale - scale - mean;
            squares += _kernel[i] * tiles[i].Weight * distance * distance;
        }

        return (total, mean, Math.Sqrt(squares / total));
    }
}
