using KllrGpu.Backends;
using KllrGpu.Execution;
using KllrGpu.Methods;
using KllrGpu.Results;
using KllrGpu.Rows;

namespace KllrGpu.Fitting;

/// <summary>Gathers a fit's curves, its warnings and what ran into one result for each width of the sweep.</summary>
internal sealed class ResultBuilder(Fitter fitter, SolvedFit solved, RowTally tally, FitInput? input)
{
    private readonly FitPlan _plan = solved.Plan;
    private readonly List<string> _warnings = [.. solved.Plan.Warnings];

    /// <summary>Bootstraps, on a GPU if the choice is open and one would win, and gathers the results.</summary>
    /// <exception cref="CatalogException">A sum left the range of a double.</exception>
    public async Task<FitResult[]> Build(IBackend backend, int overlappingFits)
    {
        RequireInRange(solved.Points);
        (Workers workers, int points, int total) = (fitter.Services.Workers, _plan.Options.PointCount, _plan.Points);
        List<string> failures = [];
        backend = BackendChoice.ForBootstrap(solved, workers, backend, failures);
        PointFit[] fits =
            [.. Enumerable.Range(0, total / points).Select(i => solved.Points.Slice((i * points)..((i + 1) * points)))];
        CurveBuilder[] builders = [.. fits.Select(fit => new CurveBuilder(_plan, fit, tally, workers))];
        var bootstrap = new Bootstrap(fitter, solved, backend, overlappingFits);
        for (int first = 0, step = fitter.Memory.PointsTogether(total, overlappingFits); first < total; first += step)
        {
            double[]?[][] realizations = await bootstrap.Run(first, Math.Min(step, total - first));
            solved.Corrected?.Correct(realizations, first);
            Deal(realizations, first, builders);
            realizations = [];
            fitter.Memory.Tidy(finishedPoints: first + step < total);
        }

        _warnings.AddRange(BackendChoice.Warnings(solved, failures));
        FitRun run = Run(backend);
        var results = new List<FitResult>();
        foreach ((PointFit fit, CurveBuilder builder) in fits.Zip(builders))
        {
            Curve[] curves = builder.Build();
            results.Add(Result(fit, curves, run, await BiasCheck.Warn(solved, fit, curves, workers)));
        }

        return [.. results];
    }

    private void RequireInRange(PointFit fit)
    {
        for (int point = 0; point < fit.Grid.Count; point++)
        {
            if (!fit.IsEmpty(point) && fit.Solution(point)[SolutionIndex.OutOfRange] > 0)
            {
                throw new CatalogException(
                    FormattableString.Invariant($"Near {_plan.Options.X[0]} = {fit.Grid.Scales[point]:G6}, powers ")
                    + "of the values, errors or weights pass the range of a double. Declare any sentinels as missing, "
                    + "rescale the columns, or ask for lower moments.");
            }
        }
    }

    /// <summary>Gives the realizations of the points from the first to the builder of each width among them.</summary>
    private void Deal(double[]?[][] realizations, int first, CurveBuilder[] builders)
    {
        int points = _plan.Options.PointCount;
        for (int start = 0, end; start < realizations[0].Length; start = end)
        {
            int width = (first + start) / points;
            end = Math.Min(realizations[0].Length, (width + 1) * points - first);
            builders[width].Add(Array.ConvertAll(realizations, curve => curve[start..end]));
        }
    }

    private FitResult Result(PointFit fit, Curve[] curves, FitRun run, Warning? bias)
    {
        IEnumerable<string> general =
        [
            .. tally.Warnings.Select(warning => warning.ToString()), .. _warnings,
            .. RowAdvice.Warnings(_plan.Options, _plan.Columns, tally),
        ];
        var advice = new Advice(_plan, fit, tally, curves, solved.Method.KnownScales);
        IEnumerable<Warning> ofPoints = advice.Warnings().Append(bias).OfType<Warning>();
        return new FitResult(_plan.Options, run, FittedLines.Of(fit, _plan.Layout.Solution.Reported))
        {
            Subset = input?.Subset?.Name,
            SubsetRange = input?.Subset?.Range,
            Scales = fit.Grid.Scales,
            Widths = fit.Grid.Widths,
            Curves = curves,
            Findings = [.. general.Select(text => new Warning(text)), .. ofPoints],
            UnclippedLines = input?.Unclipped?.Lines,
        };
    }

    private FitRun Run(IBackend backend)
    {
        var missing = new Dictionary<string, long>();
        for (int column = 0; column < _plan.Columns.Stored; column++)
        {
            missing[_plan.Columns.Names[column]] = tally.Missing[column];
        }

        return new FitRun
        {
            RowsRead = tally.Read,
            RowsUsed = tally.Used,
            RowsDropped = tally.Dropped,
            RowsClipped = input?.Unclipped is { } unclipped ? unclipped.Run.RowsUsed - tally.Used : 0,
            Missing = missing,
            Method = _plan.Method,
            Resampling = _plan.Options.Bootstrap > 0 ? _plan.Resampling : null,
            Backend = backend.Kind,
            Device = backend.Device,
        };
    }
}
