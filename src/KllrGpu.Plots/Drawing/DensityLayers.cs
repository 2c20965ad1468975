using KllrGpu.Plots.Panels;
using ScottPlot;
using SkiaSharp;

namespace KllrGpu.Plots.Drawing;

/// <summary>
/// Draws a density as translucent layers, each over the bins that pass a count, with the counts even in their
/// logarithm. Unlike a bitmap, layers stay sharp in every viewer of SVG and PDF.
/// </summary>
internal sealed class DensityLayers(Shading shading) : IPlottable
{
    public const int Count = 10;

    public bool IsVisible { get; set; } = true;

    public IAxes Axes { get; set; } = new Axes();

    public IEnumerable<LegendItem> LegendItems => [];

    /// <summary>The first layer is the strongest, so that a lone row can be seen.</summary>
    public static Color Tint(Color color, int layer) => color.WithAlpha(layer == 0 ? 0.25 : 0.075);

    public AxisLimits GetAxisLimits() => AxisLimits.NoLimits;

    public void Render(RenderPack rp)
    {
        using var paint = new SKPaint { IsAntialias = true };
        for (int layer = 0; layer < Count; layer++)
        {
            using SKPath bins = BinsFrom(Math.Pow(Math.Max(shading.Most, 2), (double)layer / Count));
            paint.Color = Tint(shading.Color, layer).ToSKColor();
            rp.Canvas.DrawPath(bins, paint);
        }
    }

    /// <summary>The bins with at least a count, with each upright run of them as one rectangle.</summary>
    private SKPath BinsFrom(double least)
    {
        Density density = shading.Density;
        var path = new SKPath();
        for (int column = 0; column < density.ScaleBins; column++)
        {
            for (int row = 0; row < density.YBins; row++)
            {
                int first = row;
                while (row < density.YBins && density[column, row] >= least)
                {
                    row++;
                }

                if (row > first)
                {
                    (Pixel top, Pixel bottom) = (Corner(column, row), Corner(column + 1, first));
                    path.AddRect(new SKRect(top.X, top.Y, bottom.X, bottom.Y));
                }
            }
        }

        return path;
    }

    private Pixel Corner(int column, int row)
    {
        Density density = shading.Density;
        return Axes.GetPixel(new Coordinates(
            double.Lerp(density.ScaleRange.Low, density.ScaleRange.High, (double)column / density.ScaleBins),
            double.Lerp(density.YRange.Low, density.YRange.High, (double)row / density.YBins)));
    }
}
