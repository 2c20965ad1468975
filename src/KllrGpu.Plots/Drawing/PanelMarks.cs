using KllrGpu.Plots.Panels;
using SkiaSharp;

namespace KllrGpu.Plots.Drawing;

/// <summary>Puts a panel's <see cref="Marks"/> at their places within its frame.</summary>
internal sealed class PanelMarks(SKCanvas canvas, Panel panel, SKRect frame)
{
    /// <summary>The rows and the ranges of populations.</summary>
    public void DrawBehind() => Clipped(() =>
    {
        // In order of scale the subsets are mixed, so that the last does not hide the others.
        (SKPoint, ScottPlot.Color)[] dots =
        [
            .. from subset in panel.Shadings.SelectMany(shading => shading.Dots ?? [])
               from place in subset.Rows.Scale.Zip(subset.Rows.Y, At)
               where frame.Contains(place)
               orderby place.X
               select (place, subset.Color),
        ];
        Marks.DrawDots(canvas, dots, dots.Length);
        foreach (Hatching hatching in panel.Hatchings)
        {
            foreach (Knot[] part in hatching.Edges.BandStretches())
            {
                SKPoint[] outline =
                    [.. part.Select(k => At(k.X, k.Upper)), .. part.Reverse().Select(k => At(k.X, k.Lower))];
                Marks.Hatch(canvas, outline, frame, hatching.Edges.Color, hatching.Turn);
            }
        }
    });

    /// <summary>The points with error bars.</summary>
    public void DrawInFront() => Clipped(() =>
    {
        foreach (Markers markers in panel.Markers)
        {
            foreach (Marker point in markers.Points)
            {
                SKPoint high = At(point.Across.Low, point.Up.High), low = At(point.Across.High, point.Up.Low);
                var bars = new SKRect(high.X, high.Y, low.X, low.Y);
                Marks.DrawMarker(canvas, At(point.X, point.Y), bars, markers.Color, markers.Turn);
            }
        }
    });

    private void Clipped(Action draw)
    {
        canvas.Save();
        canvas.ClipRect(frame);
        draw();
        canvas.Restore();
    }

    /// <summary>Skia works in floats, so a place far beyond the frame is brought nearer.</summary>
    private SKPoint At(double x, double y) => new(
        frame.Left + frame.Width * (float)Math.Clamp(panel.X.Range.FractionOf(x), -200, 200),
        frame.Bottom - frame.Height * (float)Math.Clamp(panel.Y.Range.FractionOf(y), -200, 200));
}
