using KllrGpu.Plots.Panels;

namespace KllrGpu.Plots.Content;

/// <summary>The rows that lie under the curves of each column of panels.</summary>
internal static class Shadings
{
    public static Shading[][] Of(Series[][] columns)
    {
        Shading[][] shadings = [.. columns.Select(column => Under(column).ToArray())];
        double most = shadings.SelectMany(column => column).Select(shading => shading.Most).DefaultIfEmpty().Max();
        return [.. shadings.Select(column => Array.ConvertAll(column, shading => shading with { Most = most }))];
    }

    /// <summary>A response that several analyses share gets none, since their rows may differ.</summary>
    private static IEnumerable<Shading> Under(Series[] column) =>
        from response in column.GroupBy(one => one.Y)
        let first = response.First()
        where response.All(one => one.Analysis == first.Analysis)
        from density in first.Analysis.Densities
        where density.Y == response.Key
        select new Shading(density, TintOf([.. response], column), Fullest(density))
        {
            Dots = density.Rows
                ?.Select(rows => (rows, TintOf([.. response.Where(one => one.Fit.Subset == rows.Subset)], column)))
                .ToArray(),
        };

    /// <summary>Rows take the colour of their line if they have just one, and it is one of several.</summary>
    private static ScottPlot.Color TintOf(Series[] own, Series[] column) =>
        own is [var only] && column.Length > 1 ? only.Color : Palette.Grey;

    private static double Fullest(Density density) => Enumerable.Range(0, density.ScaleBins)
        .Max(column => Enumerable.Range(0, density.YBins).Max(row => density[column, row]));
}
