using KllrGpu.Execution;
using KllrGpu.Fitting;
using KllrGpu.Rows;

namespace KllrGpu.Residuals;

/// <summary>The pass after a fit that measures how its normalized residuals are distributed.</summary>
internal static class ResidualStep
{
    /// <summary>The sums of this many subsets already take 50 MB on each thread.</summary>
    private const int MostTogether = 256;

    /// <summary>Gives each input's fit at each width the distribution of each response, if they are wanted.</summary>
    public static async Task Describe(FitResult[][] fits, FitInput[] inputs, Fitter fitter)
    {
        (FitPlan plan, FitOptions options) = (inputs[0].Plan, inputs[0].Plan.Options);
        if (plan.Analysis.Residuals is not { } bins)
        {
            return;
        }

        // Each thread has sums of its own for each input, and merging them makes two more.
        var tally = new ResidualBins(bins);
        int length = fits[0].Length * options.Y.Count * tally.Length;
        (int together, int threads) = new PassMemory(2L * sizeof(double) * length, (long)sizeof(double) * length).Within(
            fitter.Memory.Spare / 2, Math.Min(inputs.Length, MostTogether), fitter.Services.Workers.Planned);
        fitter.Services.Meter.Begin(FitStage.Fitting);
        await fitter.Services.Scheduler.Together(fits.Zip(inputs), each => Describe(each.First, each.Second.Rows));

        async Task<FitResult[]> Describe(FitResult[] widths, RowSource rows)
        {
            double[] sums = await rows.Read(new SumPass(length, (own, block) => Add(own, block, widths, tally, plan))
            {
                Fingerprint = Arrays.Fingerprint([.. widths.SelectMany(fit => fit.Mean().Values)]),
                MemoryFraction = 1.0 / together,
                MostThreads = threads,
            });
            foreach ((FitResult fit, double[][] own) in widths.Zip(sums.Chunk(tally.Length).Chunk(options.Y.Count)))
            {
                fit.Distributions = [.. options.Y.Zip(own, (y, its) => tally.Read(y, its, options.Percentiles))];
            }

            fitter.Memory.Tidy();
            return widths;
        }
    }

    private static void Add(double[] sums, RowBatch rows, FitResult[] widths, ResidualBins tally, FitPlan plan)
    {
        Model model = plan.Columns.Model;
        ReadOnlySpan<double> weights = model.Weights > 0 ? rows[model.WeightColumn] : [];
        Span<double> residuals = stackalloc double[rows.Count];
        for (int series = 0; series < widths.Length * model.Responses; series++)
        {
            (int width, int j) = Math.DivRem(series, model.Responses);
            widths[width].Lines[j].Residuals(rows, model.ResponseColumn(j), residuals);
            tally.Add(sums.AsSpan(series * tally.Length), residuals, weights);
        }
    }
}
