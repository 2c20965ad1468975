using System.Runtime.CompilerServices;
using KllrGpu.Analyses;
using KllrGpu.Fitting;
using KllrGpu.Kernels;
using KllrGpu.Rows;

namespace KllrGpu.Results;

/// <summary>
/// The fitted line and scatter at each grid point, interpolated linearly in the scale. A line is kept as its level at
/// a nearby origin: that interpolates as the intercept does, without cancelling when x is far from 0.
/// </summary>
internal sealed class Lines
{
    private readonly double[] _scales;

    /// <summary>By node and response: see <see cref="Stretch"/>.</summary>
    private readonly double[] _stretches;
    private readonly double _perScale;

    /// <summary>Each node is a scale, the origins, and then each response's scatter, level and slopes.</summary>
    public Lines(int regressors, int responses, IEnumerable<double[]> nodes)
    {
        (Regressors, Responses) = (regressors, responses);
        Nodes = [.. nodes.DistinctBy(node => node[0]).OrderBy(node => node[0])];
        _scales = [.. Nodes.Select(node => node[0])];
        _stretches = [.. Enumerable.Range(0, Nodes.Length * responses).SelectMany(Stretch)];
        _perScale = _scales.Length > 1 ? (_scales.Length - 1) / (_scales[^1] - _scales[0]) : 0;
    }

    public int Regressors { get; }

    public int Responses { get; }

    public double[][] Nodes { get; }

    /// <summary>Whether a row beyond the grid takes the nearest line, rather than NaN.</summary>
    private bool Extends { get; init; }

    public static int NodeSize(int regressors, int responses) => 1 + regressors + responses * (2 + regressors);

    public static Lines Of(PointFit fit, SolutionIndex at)
    {
        IEnumerable<double[]> nodes = Enumerable.Range(0, fit.Grid.Count).Select(point => Node(fit, at, point));
        return new Lines(at.Model.Regressors, at.Model.Responses, nodes);
    }

    /// <summary>Lines that give every row a residual in the first response, or null if none has a scatter.</summary>
    public Lines? Everywhere()
    {
        double[][] scattered = [.. Nodes.Where(node => node[1 + Regressors] > 0)];
        return scattered.Length > 0 ? new Lines(Regressors, Responses, scattered) { Extends = true } : null;
    }

    /// <summary>The normalized residuals of a response, whose values are in a given column.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Residuals(RowBatch rows, int response, int column, Span<double> residuals)
    {
        for (int row = 0; row < rows.Count; row++)
        {
            residuals[row] = Residual(rows.View(row), response, column);
        }
    }

    /// <summary>(y − mean)/scatter, or NaN where there is no scatter.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public double Residual(Strided<HostBuffer<double>> row, int response, int column)
    {
        (double mean, double scatter) = At(row, response);
        return scatter > 0 ? (row[column] - mean) / scatter : double.NaN;
    }

    /// <summary>Whether some response of a row lies beyond a residual. One that has none does not.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public bool IsOutlier(Strided<HostBuffer<double>> row, double sigma)
    {
        bool beyond = false;
        for (int response = 0; response < Responses; response++)
        {
            beyond |= Math.Abs(Residual(row, response, Regressors + response)) > sigma;
        }

        return beyond;
    }

    /// <summary>The mean and the scatter of a response, for a row whose first columns are the regressors.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public (double Mean, double Scatter) At(Strided<HostBuffer<double>> row, int response)
    {
        double[] scales = _scales;
        double scale = row[0];

        // On an even grid the guess is right.
        int node = double.ConvertToIntegerNative<int>((scale - scales[0]) * _perScale);
        if ((uint)node >= scales.Length - 1 || scale < scales[node] || scale >= scales[node + 1])
        {
            node = Math.Max(0, Edges.UpTo(scales, scale) - 1);
            if (!Extends && !(scale >= scales[0] && scale <= scales[^1]))
            {
                return (double.NaN, double.NaN);
            }
        }

        int size = 4 + 3 * Regressors;
        ReadOnlySpan<double> stretch = _stretches.AsSpan((node * Responses + response) * size, size);
        double offset = scale - stretch[4], rise = stretch[5] * offset, change = stretch[3] + stretch[6] * offset;
        for (int a = 1; a < Regressors; a++)
        {
            offset = row[a] - stretch[4 + 3 * a];
            rise += stretch[5 + 3 * a] * offset;
            change += stretch[6 + 3 * a] * offset;
        }

        // A row on a node does not depend on the next, which may be undefined.
        double past = scale - scales[node];
        return past > 0
            ? (stretch[2] + (rise + past * change), stretch[0] + past * stretch[1])
            : (stretch[2] + rise, stretch[0]);
    }

    private static double[] Node(PointFit fit, SolutionIndex at, int point)
    {
        Model model = at.Model;
        ReadOnlySpan<double> frame = fit.Frames[point];
        ReadOnlySpan<double> solution = fit.Solution(point);
        List<double> node = [fit.Grid.Scales[point], .. frame.Slice(Frame.Origin(0), model.Regressors)];
        for (int j = 0; j < model.Responses; j++)
        {
            double undefined = fit.IsEmpty(point) || solution[at.SingularRegressor(j)] >= 0 ? double.NaN : 0;
            bool exact = solution[at.Variance(j)] <= solution[at.RoundingVariance(j)];
            node.Add(undefined + (exact ? 0 : solution[at.Scatter(j)]));
            node.Add(undefined + frame[model.Level(j)]);
            node.AddRange(frame.Slice(model.Slope(j, 0), model.Regressors));
        }

        return [.. node];
    }

    /// <summary>
    /// One response from one node to the next: its scatter and its level, each with its rate of change along the scale,
    /// and then each regressor's origin, slope, and rate of slope. The last node's rates are 0.
    /// </summary>
    private List<double> Stretch(int index)
    {
        (int node, int response) = Math.DivRem(index, Responses);
        double[] from = Nodes[node], to = Nodes[Math.Min(node + 1, Nodes.Length - 1)];
        double length = to == from ? double.PositiveInfinity : to[0] - from[0];
        int scatter = 1 + Regressors + response * (2 + Regressors), level = scatter + 1, slopes = level + 1;
        double levelChange = to[level] - from[level];
        List<double> regressors = [];
        for (int a = 0; a < Regressors; a++)
        {
            levelChange += to[slopes + a] * (from[1 + a] - to[1 + a]);
            regressors.AddRange([from[1 + a], from[slopes + a], (to[slopes + a] - from[slopes + a]) / length]);
        }

        double scatterRate = (to[scatter] - from[scatter]) / length;
        return [from[scatter], scatterRate, from[level], levelChange / length, .. regressors];
    }
}
