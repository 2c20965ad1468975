using KllrGpu.Backends;
using KllrGpu.Kernels;
using KllrGpu.Sums;

namespace KllrGpu.Fitting;

/// <summary>The fit to the data as given.</summary>
internal sealed class PointFit
{
    /// <summary>A Gaussian window is empty unless a row lies within this many widths.</summary>
    public const double NearWidths = 6;

    private readonly SolutionIndex _at;
    private readonly double[] _solutions;
    private readonly bool[] _empty;
    private readonly bool[] _withheld;

    public PointFit(IBackend backend, IMethod method, SumLayout layout, Frames pivot, Grid grid, Func<long> rows)
    {
        (_at, Grid) = (layout.Solution, grid);
        Frames = Pivot.Along(pivot, grid);

        // One near row gives at least this n_eff, and each of the others at most this. The margin is for rounding.
        double edge = layout.Window == Window.Gaussian ? Weights.At(Window.Gaussian, NearWidths, 1) : 0.5;
        _solutions = Refinement.Solve(backend, method, layout, Frames, 0.99 * edge);
        (_empty, _withheld) = (new bool[grid.Count], new bool[grid.Count]);
        var unsure = new List<int>();
        for (int point = 0; point < grid.Count; point++)
        {
            double effective = Solution(point)[SolutionIndex.EffectiveRows];
            _empty[point] = effective < (layout.Window == Window.Gaussian ? 1.01 * edge * Math.Max(1, rows()) : edge);
            if (_empty[point] && effective >= 0.99 * edge)
            {
                unsure.Add(point);
            }
        }

        double[] near = unsure.Count == 0
            ? []
            : method.Mark(grid.Count, (scales, marks) => MarkNear(scales, unsure, marks));
        unsure.ForEach(point => _empty[point] = near[point] == 0);
    }

    private PointFit(PointFit whole, Range points)
    {
        (int first, int count) = points.GetOffsetAndLength(whole.Grid.Count);
        (_at, _empty, _withheld) = (whole._at, whole._empty[points], whole._withheld[points]);
        _solutions = whole._solutions[(first * _at.Length)..((first + count) * _at.Length)];
        Grid = new Grid(whole.Grid.Scales[points], whole.Grid.Widths[points]);
        Frames = whole.Frames.Slice(first, count);
    }

    public Grid Grid { get; }

    /// <summary>Each point's frame, centred on its solution.</summary>
    public Frames Frames { get; }

    public PointFit Slice(Range points) => new(this, points);

    /// <summary>Whether a point has no values: it has no rows, or they were withheld.</summary>
    public bool IsEmpty(int point) => _empty[point];

    public bool IsWithheld(int point) => _withheld[point];

    /// <summary>Discards values that cannot be trusted.</summary>
    public void Withhold(int point) => _empty[point] = _withheld[point] = true;

    public ReadOnlySpan<double> Solution(int point) => _solutions.AsSpan(point * _at.Length, _at.Length);

    private void MarkNear(ReadOnlySpan<double> scales, List<int> points, double[] marks)
    {
        foreach (int point in points)
        {
            double centre = Grid.Scales[point], reach = NearWidths * Grid.Widths[point];
            for (int row = 0; row < scales.Length && marks[point] == 0; row++)
            {
                marks[point] = Math.Abs(scales[row] - centre) <= reach ? 1 : 0;
            }
        }
    }
}
