using KllrGpu.Rows;
using static KllrGpu.Cli.Output.Csv;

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

    private static IEnumerable<string> Rows(ResidualDistribution of) =>
    [
        $"count,,{Number(of.Count)},,", $"mean,,{Number(of.Mean)},,", $"deviation,,{Number(of.Deviation)},,",
        $"skewness,,{Number(of.Skewness)},,", $"kurtosis,,{Number(of.Kurtosis)},,",
        .. of.Values.Select((density, bin) => string.Join(
            ',', "density", Number((of.Edges[bin] + of.Edges[bin + 1]) / 2), Number(density), Number(of.Lower[bin]),
            Number(of.Upper[bin]))),
        .. of.NormalQuantiles.Zip(
            of.Quantiles, (normal, quantile) => $"quantile,{Number(normal)},{Number(quantile)},,"),
    ];
}
