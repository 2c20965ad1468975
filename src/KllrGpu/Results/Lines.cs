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
    private readonly double[] _nodes;
    private readonly int _size;
    private readonly double _perScale;

    /// <summary>Each node is a scale, the origins, and then each response's scatter, level and slopes.</summary>
    public Lines(int regressors, int responses, IEnumerable<double[]> nodes)
    {
        (Regressors, Responses, _size) = (regressors, responses, NodeSize(regressors, responses));
        Nodes = [.. nodes.DistinctBy(node => node[0]).OrderBy(node => node[0])];
        _scales = [.. Nodes.Select(node => node[0])];
        _nodes = [.. Nodes.SelectMany(node => node)];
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
        if (!(scale >= scales[0] && scale < scales[^1]))
        {
            return Extends || scale == scales[^1]
                ? AtNode(scale < scales[0] ? 0 : scales.Length - 1, row, response)
                : (double.NaN, double.NaN);
        }

        // On an even grid the guess is right.
        int node = double.ConvertToIntegerNative<int>((scale - scales[0]) * _perScale);
        if ((uint)node >= scales.Length - 1 || scale < scales[node] || scale >= scales[node + 1])
        {
            node = Edges.UpTo(scales, scale) - 1;
        }

        double share = (scale - scales[node]) / (scales[node + 1] - scales[node]);
        (double mean, double scatter) = AtNode(node, row, response);
        (double nextMean, double nextScatter) = AtNode(node + 1, row, response);
        return share == 0
            ? (mean, scatter)
            : (mean + share * (nextMean - mean), scatter + share * (nextScatter - scatter));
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

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private (double Mean, double Scatter) AtNode(int node, Strided<HostBuffer<double>> row, int response)
    {
        int origins = node * _size + 1;
        int line = origins + Regressors + response * (2 + Regressors);
        double rise = _nodes[line + 2] * (row[0] - _nodes[origins]);
        for (int a = 1; a < Regressors; a++)
        {
            rise += _nodes[line + 2 + a] * (row[a] - _nodes[origins + a]);
        }

        return (_nodes[line + 1] + rise, _nodes[line]);
    }
}
