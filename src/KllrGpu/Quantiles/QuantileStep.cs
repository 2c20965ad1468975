using KllrGpu.Execution;
using KllrGpu.Fitting;
using KllrGpu.Results;
using KllrGpu.Rows;
using KllrGpu.Sums;

namespace KllrGpu.Quantiles;

/// <summary>
/// Adds quantile curves to fits. A small catalog is fitted from its rows. A large one is sampled during the fit's own
/// reading, and then read once more into the tiles that the sample suggests.
/// </summary>
internal sealed class QuantileStep
{
    /// <summary>More sums than this would not fit in one array.</summary>
    private const long MostBytes = 8L << 30;

    private readonly FitInput[] _inputs;
    private readonly Fitter _fitter;
    private readonly FitOptions _options;
    private readonly Model _model;
    private readonly Window _window;
    private readonly GroupCounts _counts;
    private readonly Lazy<BinEdges> _edges;
    private readonly int _sampleSize;

    /// <summary>The inputs whose samples are held at one time, and the threads that may take them.</summary>
    private readonly int _together, _threads;

    /// <summary>The rows of each input, with keys that tell each row from the others.</summary>
    private readonly RowSource[] _keyed;
    private readonly Task<Sample>?[] _samples;

    private QuantileStep(FitInput[] inputs, Catalog catalog, Fitter fitter)
    {
        (FitPlan plan, RowSource first) = (inputs[0].Plan, inputs[0].Rows);
        (_inputs, _fitter, _options) = (inputs, fitter, plan.Options);
        (_model, _window) = (plan.Columns.Model, plan.Layout.Window);
        (_counts, _edges) = (new GroupCounts(_options.Seed, _options.Bootstrap), new(() => new(_options.Quantiles!)));
        _sampleSize = SamplePass.SizeFor(_options.Quantiles!);
        long bytes = first.IsSmall
            ? 0
            : SamplePass.Bytes(_model, _sampleSize, first.Whole.SortedSampleScales, plan.NarrowestWidth);
        (_together, _threads) = new PassMemory(bytes, bytes).Within(
            fitter.Memory.Spare / 4, inputs.Length, fitter.Services.Workers.Planned);
        _keyed = [.. inputs.Select(input => input.Rows)];
        _samples = new Task<Sample>?[inputs.Length];
        if (_options.Cluster is not null && !first.IsSmall)
        {
            var whole = new CatalogRows(
                catalog, plan.Columns with { Cluster = null }, (ulong)_options.Seed, fitter.Services);
            _keyed = first is SubsetRows subset ? SubsetRows.Of(whole, subset.Labeler, inputs.Length) : [whole];
        }

        for (int input = 0; input < _together && !first.IsSmall; input++)
        {
            _samples[input] = TakeSample(input, inputs[input].Plan);
        }
    }

    /// <summary>Asks for the samples, which the next reading then takes. It is null if no quantile is wanted.</summary>
    public static QuantileStep? Start(FitInput[] inputs, Catalog catalog, Fitter fitter) =>
        inputs[0].Plan.Options.Quantiles is null ? null : new(inputs, catalog, fitter);

    /// <summary>Gives each input's fit at each width its quantile curves.</summary>
    public async Task AddTo(FitResult[][] fits)
    {
        _fitter.Services.Meter.Begin(FitStage.Fitting);
        foreach (int[] some in Enumerable.Range(0, fits.Length).Chunk(_together))
        {
            await _fitter.Services.Scheduler.Together(some, input => AddTo(fits[input], input));
        }
    }

    private async Task<FitResult[]> AddTo(FitResult[] widths, int input)
    {
        RowSource rows = _inputs[input].Rows;
        var grid = new Grid([.. widths.SelectMany(fit => fit.Scales)], [.. widths.SelectMany(fit => fit.Widths)]);
        TilePlan? plan = rows.IsSmall ? null : await PlanTiles(input, grid);
        Curve[][][] curves = await _fitter.Services.Scheduler.Together(
            Enumerable.Range(0, _model.Responses), async response => Fit(widths, response, plan is null
                ? Tiles.OfRows(rows.Head, _model, response)
                : await ReadTiles(rows, plan, response)));
        foreach ((int width, FitResult fit) in widths.Index())
        {
            fit.Curves = CurveKey.WithQuantiles(fit.Curves, curves.SelectMany(own => own[width]));
            fit.Findings = [.. fit.Findings, .. QuantileCurves.Warnings(fit)];
        }

        return widths;
    }

    private async Task<Sample> TakeSample(int input, FitPlan plan)
    {
        // The edges of top-hats must be edges of strips, so only Gaussians can be sampled before the grid is known.
        plan = _window == Window.TopHat ? await plan.Over(_inputs[input].Rows) : plan;
        double[] head = _keyed[input].Whole.SortedSampleScales;
        Strips strips = plan.Grid is { } grid
            ? Strips.For(grid, _window)
            : Strips.Around(head[head.Length / 2], plan.NarrowestWidth);
        var pass = new SamplePass(strips, _model, _sampleSize, _options.Seed)
        {
            Fingerprint = Arrays.Fingerprint(strips.Edges, _sampleSize),
            MostThreads = _threads,
        };
        return new Sample(strips, (await _keyed[input].Read(pass)).Samples, plan.Grid is null);
    }

    private async Task<TilePlan> PlanTiles(int input, Grid grid)
    {
        FitPlan settled = _inputs[input].Plan with { Grid = grid };
        Sample sample = await (_samples[input] ?? TakeSample(input, _inputs[input].Plan));
        (_samples[input], RowTally tally) = (null, _inputs[input].Rows.Tally);
        if (sample.IsBlind && tally.Used > 0 && !sample.Strips.Hold(tally.Low, tally.High))
        {
            sample = await TakeSample(input, settled);
        }

        return new TilePlan(sample.Strips, sample.Rows, grid, _window, _options, _fitter.Services.Workers);
    }

    private async Task<Tiles> ReadTiles(RowSource rows, TilePlan plan, int response)
    {
        _fitter.Memory.Tidy();
        StripLayout?[] layouts = plan.Layouts(response, _edges.Value);

        // Each thread has sums of its own, and the tiles that are made of them take as much again.
        (long bytes, long memory) = (TilePass.Bytes(plan, layouts), _fitter.Memory.ForSummaries);
        if (2 * bytes > memory || bytes > MostBytes)
        {
            throw new OptionException(
                nameof(FitOptions.Memory),
                $"The quantiles need about {Words.Size(2 * bytes)} of memory, and may use "
                + $"{Words.Size(Math.Min(memory, 2 * MostBytes))}. Use a larger width, fewer grid points or a "
                + "narrower range.");
        }

        // Tiles that all fit in half of the memory can share their reading with any other pass.
        int passes = _together * _model.Responses;
        (int together, int threads) =
            new PassMemory(bytes, bytes).Within(memory / 2, passes, _fitter.Services.Workers.Planned);
        var pass = new TilePass(plan, layouts, _model, response)
        {
            MostThreads = threads,
            MemoryFraction = together == passes && 4 * bytes <= memory ? 0 : 1.0 / together,
        };
        return pass.Describe(await rows.Read(pass), _fitter.Services.Workers);
    }

    /// <summary>A response's curves at each width.</summary>
    private Curve[][] Fit(FitResult[] widths, int response, Tiles tiles)
    {
        _fitter.Memory.Tidy();
        int most = widths.SelectMany(fit => fit.Scales.Zip(fit.Widths))
            .Max(point => tiles.Near(point.First, _window, point.Second).Length);
        int threads = _fitter.Memory.Together(_fitter.Services.Workers.Threads, (long)most * WindowTiles.BytesPerTile);
        PointQuantiles[] solvers =
            [.. Enumerable.Range(0, threads).Select(_ => new PointQuantiles(tiles, _options, _window, _counts, most))];
        return Array.ConvertAll(widths, fit => new QuantileCurves(fit, response).Build(solvers, _fitter));
    }

    /// <summary>The sample of each strip. It is blind if the strips were laid before the grid was known.</summary>
    private sealed record Sample(Strips Strips, StripSample?[] Rows, bool IsBlind);
}
