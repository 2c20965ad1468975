using SkiaSharp;
using Color = ScottPlot.Color;

namespace KllrGpu.Plots.Drawing;

/// <summary>Draws single rows, hatching and points with error bars, in the panels and in the legend alike.</summary>
internal static class Marks
{
    private const float MarkerRadius = 2.2f;
    private const float HatchSpace = 4.5f;

    private static readonly float[] HatchAngles = [-55, 55, 90, 0];

    /// <summary>
    /// The more rows there are, the smaller and fainter is each. They are paler than their line, which therefore stands
    /// out however thickly they lie.
    /// </summary>
    public static void DrawDots(SKCanvas canvas, IEnumerable<(SKPoint Place, Color Color)> dots, int rowsInPanel)
    {
        float crowding = Math.Clamp(MathF.Log10(rowsInPanel / 50f) / 2, 0, 1);
        using SKPaint paint = Brush(default);
        foreach ((SKPoint place, Color color) in dots)
        {
            Color pale = color.MixedWith(ScottPlot.Colors.White, float.Lerp(0.3f, 0.45f, crowding));
            paint.Color = pale.WithAlpha(float.Lerp(0.85f, 0.55f, crowding)).ToSKColor();
            canvas.DrawCircle(place, float.Lerp(1.7f, 0.85f, crowding), paint);
        }
    }

    public static void Hatch(SKCanvas canvas, SKPoint[] outline, SKRect within, Color color, int turn)
    {
        using var area = new SKPath();
        area.AddPoly(outline);
        using var lines = new SKPath();
        float reach = HatchSpace * MathF.Ceiling((within.Width + within.Height) / 2 / HatchSpace);
        for (float y = -reach; y <= reach; y += HatchSpace)
        {
            lines.MoveTo(-reach, y);
            lines.LineTo(reach, y);
        }

        lines.Transform(SKMatrix.CreateRotationDegrees(HatchAngles[turn % HatchAngles.Length])
            .PostConcat(SKMatrix.CreateTranslation(within.MidX, within.MidY)));
        using SKPaint pen = Pen(color.WithAlpha(0.7), 0.4f);
        canvas.Save();
        canvas.ClipPath(area, antialias: true);
        canvas.DrawPath(lines, pen);
        canvas.Restore();
    }

    /// <summary>A point over its bars, whose ends are the sides of a rectangle.</summary>
    public static void DrawMarker(SKCanvas canvas, SKPoint place, SKRect bars, Color color, int turn)
    {
        using SKPaint pen = Pen(color, 0.7f);
        using var cross = new SKPath();
        cross.AddPoly([new(bars.Left, place.Y), new(bars.Right, place.Y)], close: false);
        cross.AddPoly([new(place.X, bars.Top), new(place.X, bars.Bottom)], close: false);
        canvas.DrawPath(cross, pen);

        using SKPath shape = ShapeOf(turn, place);
        using SKPaint fill = Brush((turn + turn / 4) % 2 == 0 ? color : ScottPlot.Colors.White);
        canvas.DrawPath(shape, fill);
        canvas.DrawPath(shape, pen);
    }

    /// <summary>A circle, a square, a triangle or a diamond.</summary>
    private static SKPath ShapeOf(int turn, SKPoint middle)
    {
        var path = new SKPath();
        (int corners, float start) = (turn % 4) switch { 0 => (0, 0), 1 => (4, 0.125f), 2 => (3, 0.75f), _ => (4, 0f) };
        if (corners == 0)
        {
            path.AddCircle(middle.X, middle.Y, 0.9f * MarkerRadius);
            return path;
        }

        path.AddPoly([.. Enumerable.Range(0, corners)
            .Select(corner => MathF.SinCos(MathF.Tau * (start + (float)corner / corners)))
            .Select(way => middle + new SKPoint(1.2f * MarkerRadius * way.Cos, 1.2f * MarkerRadius * way.Sin))]);
        return path;
    }

    private static SKPaint Brush(Color color) => new() { Color = color.ToSKColor(), IsAntialias = true };

    private static SKPaint Pen(Color color, float width) =>
        new() { Color = color.ToSKColor(), IsAntialias = true, IsStroke = true, StrokeWidth = width };
}
