namespace KllrGpu.Quantiles;

/// <summary>One quantile's value and slope at a grid point, and their realizations.</summary>
internal sealed record QuantileLine(double Value, double Slope, double[]? Values, double[]? Slopes)
{
    public static QuantileLine Undefined { get; } = new(double.NaN, double.NaN, null, null);
}

/// <summary>Fits every quantile of a response at one grid point after another. One thread owns it.</summary>
internal sealed class PointQuantiles
{
    private readonly Tiles _tiles;
    private readonly Window _kernel;
    private readonly WindowTiles _window;
    private readonly QuantileBootstrap _bootstrap;
    private readonly double[] _probabilities;
    private readonly int _realizations;

    public PointQuantiles(Tiles tiles, FitOptions options, Window kernel, GroupCounts counts, int mostTiles)
    {
        (_tiles, _kernel, _window) = (tiles, kernel, new WindowTiles(options.FittedDegree, mostTiles));
        (_probabilities, _realizations) = ([.. options.Quantiles!.Order()], counts.Realizations);
        _bootstrap = new QuantileBootstrap(tiles, _window, counts, options.Cluster is not null);
    }

    /// <summary>The lines in rising order of probability, or null if the window has too few distinct scales.</summary>
    public QuantileLine[]? Fit(double scale, double width)
    {
        if (!_window.Load(_tiles, _kernel, scale, width))
        {
            return null;
        }

        var lines = new QuantileLine[_probabilities.Length];
        foreach ((int place, double probability) in _probabilities.Index())
        {
            var solver = new QuantileSolver(_window, probability);
            if (!double.IsFinite(solver.Value))
            {
                return null;
            }

            Coefficients[] moves = _realizations > 0 ? _bootstrap.Moves(solver, probability) : [];
            lines[place] = new QuantileLine(
                solver.Value, solver.Slope,
                Array.ConvertAll(moves, move => solver.Value + move.Dot(_window.ValueAtPoint)),
                Array.ConvertAll(moves, move => solver.Slope + move.Dot(_window.SlopeAtPoint)));
        }

        return Uncrossed(lines);
    }

    /// <summary>Sorts the values, in the fit and in each realization. Each slope stays that of its own line.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private QuantileLine[] Uncrossed(QuantileLine[] lines)
    {
        var values = new double[lines.Length];
        for (int number = 0; number < _realizations; number++)
        {
            for (int i = 0; i < lines.Length; i++)
            {
                values[i] = lines[i].Values![number];
            }

            Array.Sort(values);
            for (int i = 0; i < lines.Length; i++)
            {
                lines[i].Values![number] = values[i];
            }
        }

        return [.. lines.Zip(lines.Select(line => line.Value).Order(), (line, value) => line with { Value = value })];
    }
}
