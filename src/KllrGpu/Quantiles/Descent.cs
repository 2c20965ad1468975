namespace KllrGpu.Quantiles;

/// <summary>The line that is best at one blur, and the weight that the blur covers.</summary>
internal sealed record Stage(Coefficients Line, double Blur, double Blurred);

/// <summary>
/// Minimizes a check loss by Newton's method, at a blur that shrinks until nothing is left of it. On single rows, that
/// ends at the exact solution.
/// </summary>
internal sealed class Descent(WindowTiles window, CheckLoss loss, StartingLine start)
{
    private const double Shrink = 0.25;

    /// <summary>The last blur, as a share of the responses' spread. It is still far above their rounding.</summary>
    private const double LeastBlur = 1e-11;

    /// <summary>A line is good for its blur once Newton's step moves it by less than this share of that.</summary>
    private const double Close = 0.2;

    /// <summary>A move of less than this share of the blur is none.</summary>
    private const double Still = 1e-4;

    private const int MostSteps = 100;

    public CheckLoss Loss => loss;

    /// <summary>The stages up to one that is sharp enough, or none if the loss has no minimum.</summary>
    /// <param name="line">The line to start from.</param>
    /// <param name="blur">The first blur.</param>
    /// <param name="gradient">The gradient that is sought, which is 0 for the rows as they are.</param>
    /// <param name="isEnough">Whether to stop at a stage before the last.</param>
    public List<Stage> From(Coefficients line, double blur, Coefficients gradient, Predicate<Stage> isEnough)
    {
        var path = new List<Stage>();
        while (Minimize(line, blur, gradient) is { } stage)
        {
            path.Add(stage);
            if (IsLast(stage) || isEnough(stage))
            {
                return path;
            }

            // While it cuts the same rows, the line moves in proportion to the blur.
            line = path.Count > 1 ? stage.Line + Shrink * (stage.Line - path[^2].Line) : stage.Line;
            loss.FocusOn(line, 2 * blur);
            blur *= Shrink;
        }

        return [];
    }

    /// <summary>A path's last line, without its trace of blur, and any shared value that it lies along.</summary>
    public (Coefficients Line, double? Shared) EndOf(List<Stage> path)
    {
        (Coefficients line, double blur, _) = path[^1];
        if (!IsLast(path[^1]))
        {
            return (line, null);
        }

        line = path.Count > 1 ? line + Shrink / (1 - Shrink) * (line - path[^2].Line) : line;
        return window.Farthest(line.With(0, 0)) <= 4 * blur && loss.SharedValueNear(line[0], 4 * blur) is { } shared
            ? (new(shared - start.Level, 0, 0, 0), shared)
            : (line, null);
    }

    private bool IsLast(Stage stage) => stage.Blur <= LeastBlur * Math.Max(start.Spread, stage.Line.Size);

    private Stage? Minimize(Coefficients line, double blur, Coefficients gradient)
    {
        Trial at = Try(line, blur, gradient);
        for (int steps = 0; steps < MostSteps && window.Noise.Standardize(at.Gradient).Size > 1e-9; steps++)
        {
            // A line that cuts too few tiles is free to turn, and the search then finds how far.
            double damping = 1e-10 * at.Hessian[0, 0] + 1e-6 / start.Spread;
            Coefficients step = -1 * at.Hessian.Plus(damping, window.Gram).Root().Solve(at.Gradient);
            if (window.Farthest(step) <= Close * blur)
            {
                at = at with { Line = at.Line + step };
                break;
            }

            if (Search(at, step, blur, gradient) is not { } better)
            {
                return null;
            }

            (bool isStuck, at) = (window.Farthest(better.Line - at.Line) <= Still * blur, better);
            if (isStuck)
            {
                break;
            }
        }

        return new Stage(at.Line, blur, 2 * blur * at.Hessian[0, 0]);
    }

    /// <summary>A line along a step where the loss nearly stops falling, or null if it falls for ever.</summary>
    private Trial? Search(Trial from, Coefficients step, double blur, Coefficients gradient)
    {
        double firstRate = from.Gradient.Dot(step), length = Math.Min(1, 4 * blur / step.Size);
        (double low, double high, Trial best) = (0, double.PositiveInfinity, from);
        for (int tries = 0; tries < MostSteps && (high - low) * window.Farthest(step) > Still * blur; tries++)
        {
            if (length * step.Size > 1e6 * start.Farthest)
            {
                return null;
            }

            Trial trial = Try(from.Line + length * step, blur, gradient);
            double rate = trial.Gradient.Dot(step);
            if (rate >= 0.3 * firstRate && rate <= -0.01 * firstRate)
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

    private Trial Try(Coefficients line, double blur, Coefficients sought)
    {
        (Coefficients gradient, SmallMatrix hessian) = loss.At(line, blur);
        return new Trial(line, gradient - sought, hessian);
    }

    private sealed record Trial(Coefficients Line, Coefficients Gradient, SmallMatrix Hessian);
}
