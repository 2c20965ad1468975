using KllrGpu.Plots.Panels;
using ScottPlot;
using SkiaSharp;

namespace KllrGpu.Plots.Drawing;

/// <summary>The look of each stroke, in the panels and in the legend alike.</summary>
internal static class Pens
{
    public static float Width(Stroke stroke) => stroke switch
    {
        Stroke.Solid => 1.4f,
        >= Stroke.Truth => 0.7f,
        _ => 1.1f,
    };

    public static LinePattern Pattern(Stroke stroke) => stroke switch
    {
        Stroke.Sparse => new LinePattern([3.5f, 3], 0, nameof(Stroke.Sparse)),
        Stroke.Extrapolated => new LinePattern([0.4f, 2.4f], 0, nameof(Stroke.Extrapolated)),
        _ => LinePattern.Solid,
    };

    public static Color Band(Color line, Stroke stroke) => line.WithAlpha(stroke == Stroke.Solid ? 0.3 : 0.11);

    public static void DrawSwatch(SKCanvas canvas, LegendEntry entry, SKRect box)
    {
        using var paint = new SKPaint { IsAntialias = true };
        if (entry.Swatch == Swatch.Line)
        {
            LinePattern pattern = Pattern(entry.Stroke);
            using SKPathEffect? dashes = entry.Stroke is Stroke.Sparse or Stroke.Extrapolated
                ? SKPathEffect.CreateDash(pattern.Intervals, 0)
                : null;
            using var line = new SKPath();
            line.AddPoly([new(box.Left, box.MidY), new(box.Right, box.MidY)], close: false);
            (paint.Color, paint.StrokeWidth, paint.PathEffect) = (entry.Color.ToSKColor(), Width(entry.Stroke), dashes);
            (paint.IsStroke, paint.StrokeCap) = (true, SKStrokeCap.Round);
            canvas.DrawPath(line, paint);
            return;
        }

        int layers = entry.Swatch == Swatch.Band ? 1 : DensityLayers.Count;
        for (int layer = 0; layer < layers; layer++)
        {
            Color color = layers == 1 ? Band(entry.Color, Stroke.Solid) : DensityLayers.Tint(entry.Color, layer);
            paint.Color = color.ToSKColor();
            canvas.DrawRect(box with { Left = box.Left + box.Width * layer / layers }, paint);
        }
    }
}
