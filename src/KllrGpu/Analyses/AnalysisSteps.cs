using KllrGpu.Fitting;
using KllrGpu.Quantiles;
using KllrGpu.Ranking;
using KllrGpu.Residuals;
using KllrGpu.Results;
using KllrGpu.Rows;
using KllrGpu.Splits;
using KllrGpu.Widths;

namespace KllrGpu.Analyses;

/// <summary>Runs the steps of an analysis in order: split, choose widths, clip, fit, and describe the rows.</summary>
internal sealed class AnalysisSteps(Catalog catalog, Fitter fitter)
{
    public async Task<Analysis> Run(FitPlan plan)
    {
        CatalogRows rows = Open(plan);
        plan = await TrimmedGrid.For(plan, rows);
        if (plan.Analysis.Split is not { } split)
        {
            return await Fit([new FitInput(plan, rows)], null, plan.Analysis.Densities);
        }

        if (split.Mode == SplitMode.Files)
        {
            return await FileSplit.Run(catalog, plan, rows, fitter, FitFile);
        }

        int column = plan.Columns.Split!.Value;
        Series series = split.Mode == SplitMode.Residuals
            ? Partition.Residuals((await OwnFit(plan, split.Column))[0], column)
            : (block, values) => block[column].CopyTo(values);
        Partition partition = await Partition.Of(catalog, split, series, rows);
        fitter.Memory.RequireRoomFor(partition.Subsets.Count);
        plan = (await plan.Over(rows)).Warned(partition.Warnings);
        FitInput[] inputs = [.. SubsetRows.Of(rows, partition.Label, partition.Subsets.Count)
            .Zip(partition.Subsets, (own, subset) => new FitInput(plan, own) { Subset = subset })];
        return await Fit(inputs, partition.Label, plan.Analysis.Densities);

        // Progress and densities are those of all files together.
        async Task<FitResult[]> FitFile(Catalog file, FitInput input)
        {
            var steps = new AnalysisSteps(file, fitter with { Services = fitter.Services with { Meter = new(null) } });
            return [.. (await steps.Fit([input with { Rows = steps.Open(plan) }], null, densities: false)).Fits];
        }
    }

    private CatalogRows Open(FitPlan plan)
    {
        CatalogRows rows = fitter.Open(
            catalog, plan, withKeys: plan.Options is { Bootstrap: > 0 } or { Debias: true } or { Quantiles: not null });
        if (rows.IsSmall)
        {
            plan.RequireRows(rows.Tally);
        }

        return rows;
    }

    /// <summary>The steps after any split, whose <paramref name="labeler"/> gives each row its input.</summary>
    private async Task<Analysis> Fit(FitInput[] inputs, Labeler? labeler, bool densities)
    {
        (FitPlan plan, CatalogRows rows) = (inputs[0].Plan, inputs[0].Rows.Whole);
        inputs = await WidthChoice.For(inputs, catalog, labeler, fitter);
        inputs = plan.Options.Clip is { } limit ? await Clipping.Apply(inputs, limit, labeler, fitter) : inputs;

        // Outliers hide bias, so the rows that remain may need narrower widths.
        inputs = plan.Options is { Debias: true, Clip: not null }
            ? await WidthChoice.For(inputs, catalog, labeler, fitter)
            : inputs;
        var quantiles = QuantileStep.Start(inputs, catalog, fitter);
        FitResult[][] fits = await fitter.Fit(inputs);
        await FixedSelection.Check(plan, fits, rows, labeler);

        // These passes are started together, so they share a reading.
        Task ranked = quantiles?.AddTo(fits) ?? Task.CompletedTask;
        Task described = ResidualStep.Describe(fits, inputs, fitter);
        Density[] counted = densities ? await DensityStep.Count(plan, fits, rows, labeler) : [];
        await described;
        await ranked;
        fitter.Services.Meter.Finish();
        Array.ForEach(fits, fit => fit[0].Run.Readings = Math.Max(1, fitter.Services.Meter.Readings));
        IEnumerable<FitResult> shown = fits
            .Where((fit, i) => fit[0].Run.RowsUsed > 0 || inputs[i].Subset is not { IsOuter: true })
            .SelectMany(fit => fit);
        return new Analysis([.. shown], counted, plan.Analysis)
        {
            Residuals = RowMap.Residuals(plan.Columns, [.. fits.Select(fit => fit[0].Lines)], labeler, rows.Tally),
        };
    }

    /// <summary>The fit of the column that is split on, carried beyond its grid to give every row a subset.</summary>
    private async Task<Lines> OwnFit(FitPlan plan, string column)
    {
        var own = new FitPlan(plan.Options.ValuesOnly() with
        {
            Y = [column],
            YErrors = null,
            Clip = null,
            Cluster = null,
            Width = plan.Analysis.Sweep?.Min() ?? plan.Options.Width,
        });
        own = plan.Grid is { } grid ? own.Between(grid.Scales[0], grid.Scales[^1]) : own;
        Analysis fit = await new AnalysisSteps(catalog, fitter with { Memory = new MemoryPlan(own) }).Run(own);
        return fit.Fits[0].Lines.Everywhere() ?? throw new CatalogException(
            $"'{column}' has no scatter about its own fit, so its residuals cannot be split.");
    }
}
