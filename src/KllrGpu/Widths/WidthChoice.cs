using KllrGpu.Fitting;
using KllrGpu.Rows;
using KllrGpu.Sums;

namespace KllrGpu.Widths;

/// <summary>Turns a rule for the width into widths.</summary>
internal static class WidthChoice
{
    /// <summary>Generously, the bins of one subset, or for a top-hat's n_eff those of one of its points.</summary>
    private static readonly PassMemory OnePass = new(0, 2 << 20);

    /// <summary>The inputs, each with widths of its own if the options give a rule.</summary>
    public static async Task<FitInput[]> For(FitInput[] inputs, Catalog catalog, Labeler? labeler, Fitter fitter)
    {
        FitPlan plan = inputs[0].Plan;
        if (plan.Options.Debias)
        {
            return await new DebiasedWidths(plan, fitter).For(inputs);
        }

        if (plan.Options is { AutoWidth: false, EffectiveRows: null })
        {
            return inputs;
        }

        // A sample of the rows goes by their keys, so these keys depend on no option.
        RowSource[] rows = [.. inputs.Select(input => input.Rows)];
        if (plan.Options.AutoWidth)
        {
            var keyed = new CatalogRows(catalog, plan.Columns with { Cluster = null }, 0, fitter.Services);
            rows = labeler is null ? [keyed] : SubsetRows.Of(keyed, labeler, inputs.Length);
        }

        List<FitInput> chosen = [];
        int passes = plan.Options is { Kernel: Kernel.TopHat, EffectiveRows: not null } ? plan.Points : 1;
        (int together, rows[0].Whole.MostThreads) =
            OnePass.Within(fitter.Memory.Spare / 2, inputs.Length * passes, fitter.Services.Workers.Planned);
        foreach ((FitInput, RowSource)[] some in inputs.Zip(rows).Chunk(Math.Max(1, together / passes)))
        {
            chosen.AddRange(
                await fitter.Services.Scheduler.Together(some, each => Choose(each.Item1, each.Item2, together)));
        }

        rows[0].Whole.MostThreads = int.MaxValue;
        return [.. chosen];
    }

    private static async Task<FitInput> Choose(FitInput input, RowSource rows, int pointsTogether)
    {
        FitPlan plan = await input.Plan.Over(rows);
        (FitOptions options, double[] scales) = (plan.Options, plan.Grid!.Scales);
        var range = new GridRange(scales.Min(), scales.Max(), IsGiven: Grid.Given(options) is not null);
        double[]? widths = options.EffectiveRows is { } target
            ? await AdaptiveWidths.For(rows, scales, options.Kernel, target, pointsTogether)
            : await PlugInWidth.For(rows, plan.Layout, range) is > 0 and var width ? Same(width) : null;
        if (widths is not null)
        {
            return input with { Plan = plan with { Grid = new Grid(scales, rows.Whole.Agreed(widths)) } };
        }

        string cause = options.AutoWidth
            ? "There are too few rows, or distinct scales, to choose a width from"
            : FormattableString.Invariant($"n_eff cannot reach {options.EffectiveRows} with {rows.Tally.Used} rows");
        if (input.Subset is null)
        {
            throw new CatalogException($"{cause}. Give a width instead.");
        }

        // One small subset must not stop the others.
        plan = plan with { Grid = new(scales, Same(range.High > range.Low ? range.High - range.Low : options.Width)) };
        return input with { Plan = plan.Warned($"{cause}, so the width is the whole range of the grid.") };

        double[] Same(double width) => [.. scales.Select(_ => width)];
    }
}
