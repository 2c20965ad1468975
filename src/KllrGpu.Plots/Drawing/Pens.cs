using KllrGpu.Plots.Panels;
using ScottPlot;
using SkiaSharp;

namespace KllrGpu.Plots.Drawing;

/// <summary>The look of each stroke, in the panels and in the legend alike.</summary>
internal static class Pens
{
    public static float Width(Stroke stroke, bool isThin) => stroke switch
    {
        _ when isThin => 0.8f,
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
        SKPoint middle = new(box.MidX, box.MidY);
        switch (entry.Swatch)
        {
            case Swatch.Line or Swatch.ThinLine:
                DrawLine(canvas, entry, box, box.MidY);
                break;
            case Swatch.Hatching:
                SKPoint[] corners =
                    [box.Location, new(box.Right, box.Top), new(box.Right, box.Bottom), new(box.Left, box.Bottom)];
                Marks.Hatch(canvas, corners, box, entry.Color, 0);
                DrawLine(canvas, entry, box, box.Top);
                DrawLine(canvas, entry, box, box.Bottom);
                break;
            case Swatch.Dots:
                SKPoint[] steps = [new(-5, 1.5f), new(0, -1.5f), new(5, 1)];
                Marks.DrawDots(canvas, steps.Select(step => (middle + step, entry.Color)), rowsInPanel: 500);
                break;
            case Swatch.Marker:
                var bar = new SKRect(box.MidX, box.Top - 1, box.MidX, box.Bottom + 1);
                Marks.DrawMarker(canvas, middle, bar, entry.Color, entry.Turn);
                break;
            default:
                DrawShades(canvas, entry, box);
                break;
        }
    }

    private static void DrawLine(SKCanvas canvas, LegendEntry entry, SKRect box, float y)
    {
        using SKPathEffect? dashes = entry.Stroke is Stroke.Sparse or Stroke.Extrapolated
            ? SKPathEffect.CreateDash(Pattern(entry.Stroke).Intervals, 0)
            : null;
        using var line = new SKPath();
        line.AddPoly([new(box.Left, y), new(box.Right, y)], close: false);
        using var paint = new SKPaint { IsAntialias = true, IsStroke = true, StrokeCap = SKStrokeCap.Round };
        (paint.Color, paint.PathEffect) = (entry.Color.ToSKColor(), dashes);
        paint.StrokeWidth = Width(entry.Stroke, isThin: entry.Swatch != Swatch.Line);
        canvas.DrawPath(line, paint);
    }

    private static void DrawShades(SKCanvas canvas, LegendEntry entry, SKRect box)
    {
        using var paint = new SKPaint { IsAntialias = true };
        int layers = entry.Swatch == Swatch.Band ? 1 : DensityLayers.Count;
        for (int layer = 0; layer < layers; layer++)
        {
            Color color = layers == 1 ? Band(entry.Color, Stroke.Solid) : DensityLayers.Tint(entry.Color, layer);
            paint.Color = color.ToSKColor();
            canvas.DrawRect(box with { Left = box.Left + box.Width * layer / layers }, paint);
        }
    }
}
