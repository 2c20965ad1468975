using KllrGpu.Rows;
using static KllrGpu.Storage.Csv;

namespace KllrGpu.Cli.Output;

/// <summary>Normalized residuals, row by row or as distributions.</summary>
internal static class ResidualCsv
{
    public static void WriteRows(IReadOnlyList<string> responses, IEnumerable<RowBatch> blocks, TextWriter writer)
    {
        writer.WriteLine($"row,{string.Join(',', responses.Select(Text))}");
        long number = 0;
        foreach (RowBatch block in blocks)
        {
            for (int row = 0; row < block.Count; row++)
            {
                Write(writer, number++, ',');
                for (int column = 0; column < block.Columns; column++)
                {
                    Write(writer, block[column][row], column + 1 < block.Columns ? ',' : '\n');
                }
            }
        }
    }

    public static void WriteDistributions(Analysis analysis, TextWriter writer)
    {
        writer.WriteLine("subset,width,y,quantity,at,value,lower,upper");
        foreach (FitResult fit in analysis.Fits)
        {
            string width = fit.Widths.Distinct().Count() == 1 ? Number(fit.Widths[0]) : "";
            foreach (ResidualDistribution residuals in fit.Distributions)
            {
                foreach (string row in Rows(residuals))
                {
                    writer.WriteLine($"{Text(fit.Subset)},{width},{Text(residuals.Y)},{row}");
                }
            }
        }
    }

    private static IEnumerable<string> Rows(ResidualDistribution of)
    {
        yield return $"count,,{Number(of.Count)},,";
        yield return $"mean,,{Number(of.Mean)},,";
        yield return $"deviation,,{Number(of.Deviation)},,";
        yield return $"skewness,,{Number(of.Skewness)},,";
        yield return $"kurtosis,,{Number(of.Kurtosis)},,";
        for (int bin = 0; bin < of.Values.Count; bin++)
        {
            string centre = Number((of.Edges[bin] + of.Edges[bin + 1]) / 2);
            yield return $"density,{centre},{Number(of.Values[bin])},{Number(of.Lower[bin])},{Number(of.Upper[bin])}";
        }

        foreach ((double normal, double quantile) in of.NormalQuantiles.Zip(of.Quantiles))
        {
            yield return $"quantile,{Number(normal)},{Number(quantile)},,";
        }
    }
}
