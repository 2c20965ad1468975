namespace KllrGpu.Quantiles;

/// <summary>The line of one quantile in one window, and how it moves when the rows are resampled.</summary>
internal sealed class QuantileSolver
{
    private readonly WindowTiles _window;
    private readonly double _probability;
    private readonly StartingLine _start;
    private readonly Descent _whole;

    /// <summary>The way to the solution, which is empty if none was found.</summary>
    private readonly List<Stage> _path;
    private readonly Coefficients _line;

    /// <summary>Moves are solved on the window's core. The other tiles keep the scores that they have.</summary>
    private (Descent Descent, Coefficients Gradient)? _core;

    public QuantileSolver(WindowTiles window, double probability)
    {
        (_window, _probability, _start) = (window, probability, StartingLine.For(window, probability));

        // While the blur is wide, the sketch gives the line as well as all the tiles would.
        List<Stage> rough = !window.IsWellSketched ? [] : Over(window.Sketch).From(
            default, _start.Spread, default, stage => stage.Blurred < 0.1 || stage.Blur < _start.Spread / 50);
        (Coefficients line, double blur) = rough is [.., var last] ? (last.Line, last.Blur) : (default, _start.Spread);
        _whole = Over(..window.Count);
        _whole.Loss.FocusOn(line, 2 * blur);
        _path = _whole.From(line, blur, default, _ => false);
        (_line, double? shared) = _path is [] ? (double.NaN * line, null) : _whole.EndOf(_path);
        Value = shared ?? _start.Level + _line.Dot(window.ValueAtPoint);
        Slope = shared is null ? _line.Dot(window.SlopeAtPoint) : 0;
    }

    /// <summary>The line at the grid point.</summary>
    public double Value { get; }

    public double Slope { get; }

    /// <summary>The first stage that blurs only the rows on the line. Later ones lose their scores' digits.</summary>
    private Stage Settled =>
        field ??= _path.First(stage => stage.Blurred <= _path[^1].Blurred + 1e-3 * _window.Noise.Columns[0][0]);

    /// <inheritdoc cref="CheckLoss.Scores"/>
    public void Scores(double[] scores) => _whole.Loss.Scores(Settled.Line, Settled.Blur, scores);

    /// <summary>How far the line moves if the sum of the scores changes, or null if it then has no solution.</summary>
    /// <param name="change">The change in Σ v·ψ·x.</param>
    /// <param name="deviation">That of Σ v·ψ. A blur over less weight than half this does a band no harm.</param>
    public Coefficients? Move(Coefficients change, double deviation)
    {
        (Descent core, Coefficients gradient) = _core ??= StartCore();
        double blur = (_path.Find(stage => stage.Blurred <= 4 * deviation) ?? _path[0]).Blur;
        core.Loss.FocusOn(_line, 8 * blur);
        List<Stage> path =
            core.From(_line, blur, gradient + change, stage => stage.Blur < blur && stage.Blurred < deviation / 2);
        return path is [] ? null : core.EndOf(path).Line - _line;
    }

    private (Descent, Coefficients) StartCore()
    {
        Descent core = Over(_window.Core);
        return (core, core.Loss.At(Settled.Line, Settled.Blur).Gradient);
    }

    private Descent Over(Range tiles) =>
        new(_window, new CheckLoss(_window, tiles, _probability, _start.Level), _start);
}
