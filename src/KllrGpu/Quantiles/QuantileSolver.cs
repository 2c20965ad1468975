namespace KllrGpu.Quantiles;

/// <summary>
/// Finds the line of one quantile in one window. Newton's method minimizes the check loss at a blur that starts as wide
/// as the population, and shrinks until nothing is left of it. On single rows, that ends at the exact solution.
/// </summary>
internal sealed class QuantileSolver
{
    private const double Shrink = 0.25;

    /// <summary>The last blur, as a share of the responses' spread. It is still far above their rounding.</summary>
    private const double LeastBlur = 1e-11;

    /// <summary>A line is good for its blur once Newton's step moves it by this share of that.</summary>
    private const double Close = 0.2;

    private const int MostSteps = 100;

    private readonly CheckLoss _loss;
    private readonly SmallMatrix _gram;
    private readonly Triangle _noise;
    private readonly StartingLine _start;
    private readonly WindowTiles _window;

    /// <summary>Each blur on the way to the solution, with the weight that it blurred.</summary>
    private readonly List<Stage> _path;

    /// <summary>The <paramref name="gram"/> is Σ v·x·xᵀ, and the <paramref name="noise"/> the root of Σ v²·x·xᵀ.</summary>
    public QuantileSolver(WindowTiles window, double probability, SmallMatrix gram, Triangle noise)
    {
        (_gram, _noise, _window, _start) = (gram, noise, window, StartingLine.For(window, probability));
        _loss = new CheckLoss(window, probability, _start.Level);
        _path = Descend(default, _start.Spread, default, 0);
        (Line, double? shared) = _path is [] ? (double.NaN * Line, null) : Sharpen(_path);
        Value = shared ?? _start.Level + Line.Dot(window.ValueAtPoint);
        Slope = shared is null ? Line.Dot(window.SlopeAtPoint) : 0;
    }

    /// <summary>The line at the grid point.</summary>
    public double Value { get; }

    public double Slope { get; }

    private Coefficients Line { get; }

    /// <inheritdoc cref="CheckLoss.Scores"/>
    public void Scores(double[] scores) => _loss.Scores(_path[^1].Line, _path[^1].Blur, scores);

    /// <summary>How far the line moves if the sum of the scores changes, or null if it then has no solution.</summary>
    /// <param name="change">The change in Σ v·ψ·x.</param>
    /// <param name="deviation">That of Σ v·ψ. A blur over far less weight than this does a band no harm.</param>
    public Coefficients? Move(Coefficients change, double deviation)
    {
        double blur = (_path.Find(stage => stage.Blurred <= 8 * deviation) ?? _path[0]).Blur;
        _loss.FocusOn(Line, 8 * blur);
        List<Stage> path = Descend(Line, blur, change, deviation / 2);
        return path is [] ? null : (IsLast(path[^1]) ? Sharpen(path).Line : path[^1].Line) - Line;
    }

    private bool IsLast(Stage stage) => stage.Blur <= LeastBlur * Math.Max(_start.Spread, stage.Line.Size);

    /// <summary>The solution at each blur, until it covers little enough weight. There are none without a minimum.</summary>
    private List<Stage> Descend(Coefficients line, double blur, Coefficients change, double littleWeight)
    {
        var path = new List<Stage>();
        while (Minimize(line, blur, change) is { } stage)
        {
            path.Add(stage);
            if (IsLast(stage) || (stage.Blurred < littleWeight && path.Count > 1))
            {
                return path;
            }

            // While it cuts the same rows, the line moves in proportion to the blur.
            line = path.Count > 1 ? stage.Line + Shrink * (stage.Line - path[^2].Line) : stage.Line;
            _loss.FocusOn(line, 2 * blur);
            blur *= Shrink;
        }

        return [];
    }

    /// <summary>The line without its last trace of blur, and the value that it lies on if it is a floor.</summary>
    private (Coefficients Line, double? Shared) Sharpen(List<Stage> path)
    {
        (Coefficients line, double blur, _) = path[^1];
        line = path.Count > 1 ? line + Shrink / (1 - Shrink) * (line - path[^2].Line) : line;
        return line.With(0, 0).Size <= 4 * blur && _loss.SharedValueNear(line[0], 4 * blur) is { } shared
            ? (new(shared - _start.Level, 0, 0, 0), shared)
            : (line, null);
    }

    private Stage? Minimize(Coefficients line, double blur, Coefficients change)
    {
        Trial at = Try(line, blur, change);
        for (int steps = 0; steps < MostSteps && _noise.Standardize(at.Gradient).Size > 1e-9; steps++)
        {
            // A line that cuts too few tiles is free to turn, and the search then finds how far.
            double damping = 1e-10 * at.Hessian[0, 0] + 1e-6 / _start.Spread;
            var damped = SmallMatrix.Of(_window.Degree + 1, (j, k) => at.Hessian[j, k] + damping * _gram[j, k]);
            Coefficients step = -1 * damped.Root().Solve(at.Gradient);
            if (_window.Farthest(step) <= Close * blur)
            {
                at = at with { Line = at.Line + step };
                break;
            }

            if (Search(at, step, blur, change) is not { } better)
            {
                return null;
            }

            (bool isStuck, at) = (_window.Farthest(better.Line - at.Line) <= 1e-4 * blur, better);
            if (isStuck)
            {
                break;
            }
        }

        return new Stage(at.Line, blur, 2 * blur * at.Hessian[0, 0]);
    }

    /// <summary>A line along a step at which the loss has nearly stopped falling, or null if it falls for ever.</summary>
    private Trial? Search(Trial from, Coefficients step, double blur, Coefficients change)
    {
        double start = from.Gradient.Dot(step), length = Math.Min(1, 4 * blur / step.Size);
        (double low, double high, Trial best) = (0, double.PositiveInfinity, from);
        for (int tries = 0; tries < MostSteps && (high - low) * _window.Farthest(step) > 1e-4 * blur; tries++)
        {
            if (length * step.Size > 1e6 * _start.Farthest)
            {
                return null;
            }

            Trial trial = Try(from.Line + length * step, blur, change);
            double rate = trial.Gradient.Dot(step);
            if (rate >= 0.3 * start && rate <= -0.01 * start)
            {
                return trial;
            }

            (low, high, best) = rate < 0 ? (length, high, trial) : (low, length, best);
            double newton = length - rate / trial.Hessian.Along(step);
            length = newton > low && newton < Math.Min(high, 8 * length) && tries % 4 < 3
                ? newton
                : Math.Min((low + high) / 2, 8 * length);
        }

        return best;
    }

    private Trial Try(Coefficients line, double blur, Coefficients change)
    {
        (Coefficients gradient, SmallMatrix hessian) = _loss.At(line, blur);
        return new Trial(line, gradient - change, hessian);
    }

    private sealed record Trial(Coefficients Line, Coefficients Gradient, SmallMatrix Hessian);

    private sealed record Stage(Coefficients Line, double Blur, double Blurred);
}
