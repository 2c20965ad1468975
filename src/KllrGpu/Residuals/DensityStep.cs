using KllrGpu.Execution;
using KllrGpu.Fitting;
using KllrGpu.Rows;

namespace KllrGpu.Residuals;

/// <summary>The pass after the fits that counts their rows over the scale and each response, for figures.</summary>
internal static class DensityStep
{
    /// <summary>More points than this merge into a blot, and shading tells more.</summary>
    private const int MostPoints = 5000;

    /// <summary>The fits are by the label of their rows. Rows that they clipped are left out.</summary>
    public static async Task<Density[]> Count(FitPlan plan, FitResult[][] fits, CatalogRows rows, Labeler? labeler)
    {
        FitResult[] all = [.. fits.SelectMany(fit => fit)];
        DensityBins[] tallies = [.. plan.Options.Y.Select((name, j) =>
            new DensityBins(all, rows.Head, name, plan.Columns.Model.ResponseColumn(j)))];
        Labeler? kept = plan.Options.Clip is { } limit
            ? Clipping.Kept([.. fits.Select(fit => fit[0].UnclippedLines!)], limit, labeler)
            : null;
        rows.Services.Meter.Begin(FitStage.Fitting);
        RowSource counted = kept is null ? rows : SubsetRows.Of(rows, AsOneSubset, 1)[0];
        double[] counts = await counted.Read(new SumPass(tallies.Length * DensityBins.Length, Add)
        {
            Fingerprint = Arrays.Fingerprint([.. all.SelectMany(fit => fit.Mean().Values)]),
        });
        (string?, RowBatch)[]? few = rows.Head.Count > MostPoints ? null :
        [
            .. SubsetRows.Of(rows, kept ?? labeler ?? ((_, labels) => labels.Clear()), fits.Length)
                .Where(subset => subset.Head.Count > 0)
                .Select(subset => (fits[subset.Label][0].Subset, subset.Head)),
        ];
        return [.. tallies.Zip(counts.Chunk(DensityBins.Length), (tally, own) => tally.Read(own, few))];

        void Add(double[] sums, RowBatch block)
        {
            for (int j = 0; j < tallies.Length; j++)
            {
                tallies[j].Add(sums.AsSpan(j * DensityBins.Length, DensityBins.Length), block);
            }
        }

        void AsOneSubset(RowBatch block, Span<int> labels)
        {
            kept(block, labels);
            foreach (ref int label in labels)
            {
                label = Math.Min(label, 0);
            }
        }
    }
}
