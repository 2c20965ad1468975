using KllrGpu.Plots.Panels;
using ScottPlot;
using ScottPlot.Plottables;
using ScottPlot.TickGenerators;
using SkiaSharp;

namespace KllrGpu.Plots.Drawing;

/// <summary>Draws a panel's frame, ticks and data with ScottPlot.</summary>
internal static class PanelPainter
{
    private const float FrameWidth = 0.7f;

    public static void Draw(SKCanvas canvas, PanelLayout layout, SKRect frame)
    {
        Panel panel = layout.Panel;
        using var plot = new Plot();
        plot.RenderManager.ClearCanvasBeforeEachRender = false;

        // ScottPlot draws a new plot twice, which would darken whatever is translucent.
        plot.RenderManager.RenderFinished += (_, _) => plot.RenderManager.RenderActions.Clear();
        plot.FigureBackground.Color = plot.DataBackground.Color = Colors.Transparent;
        plot.HideGrid();
        plot.Layout.Fixed(new PixelPadding(0));
        foreach (Shading shading in panel.Shadings)
        {
            plot.Add.Plottable(new DensityLayers(shading));
        }

        var stretches = panel.Traces
            .SelectMany(trace => trace.Stretches().Select(part => (trace.Color, part.Stroke, part.Knots))).ToList();
        stretches.ForEach(part => AddBand(plot, part.Knots, Pens.Band(part.Color, part.Stroke), panel));
        stretches.ForEach(part => AddLine(plot, part.Knots, part.Color, part.Stroke, panel.Y.Range));
        Rule(panel.X.Range, layout.XTicks, plot.Axes.Bottom, plot.Axes.Top);
        Rule(panel.Y.Range, layout.YTicks, plot.Axes.Left, plot.Axes.Right);

        int state = canvas.Save();
        canvas.Translate(frame.Location);
        plot.Render(canvas, new PixelRect(0, frame.Width, frame.Height, 0));
        canvas.RestoreToCount(state);
    }

    private static void AddBand(Plot plot, Knot[] knots, Color color, Panel panel)
    {
        // A band may be undefined where its value is not, so it has breaks of its own.
        var band = new Trace(
            [.. knots.Select(knot => knot with { Y = knot.HasBand ? 0 : double.NaN, Stroke = Stroke.Solid })], color);
        foreach ((_, Knot[] part) in band.Stretches())
        {
            double half = panel.X.Range.Span / 100;
            Knot[] wide =
                part is [var lone] ? [lone with { X = lone.X - half }, lone with { X = lone.X + half }] : part;
            Polygon polygon = plot.Add.Polygon(
            [
                .. wide.Select(knot => Near(knot.X, knot.Upper, panel.Y.Range)),
                .. wide.Reverse().Select(knot => Near(knot.X, knot.Lower, panel.Y.Range)),
            ]);
            (polygon.FillColor, polygon.LineWidth) = (color, 0);
        }
    }

    private static void AddLine(Plot plot, Knot[] knots, Color color, Stroke stroke, Interval range)
    {
        Scatter line = plot.Add.Scatter(Array.ConvertAll(knots, knot => Near(knot.X, knot.Y, range)), color);
        (line.LineWidth, line.LinePattern, line.LineStyle.Rounded) = (Pens.Width(stroke), Pens.Pattern(stroke), true);
        line.MarkerSize = knots.Length == 1 && stroke != Stroke.Truth ? 4 : 0;
        line.MarkerShape = stroke == Stroke.Solid ? MarkerShape.FilledCircle : MarkerShape.OpenCircle;
    }

    /// <summary>Skia works in floats, and would dash the whole of a line that runs far beyond the panel.</summary>
    private static Coordinates Near(double x, double y, Interval range) =>
        new(x, Math.Clamp(y, range.At(-200), range.At(200)));

    private static void Rule(Interval range, Ticks ticks, params IAxis[] sides)
    {
        foreach (IAxis side in sides)
        {
            (side.Min, side.Max) = (range.Low, range.High);
            side.TickGenerator = new NumericManual(
                [.. ticks.Minor.Select(Tick.Minor), .. ticks.Major.Select(tick => Tick.Major(tick.Place, ""))]);
            side.TickLabelStyle.IsVisible = false;
            (side.FrameLineStyle.Width, side.FrameLineStyle.AntiAlias) = (FrameWidth, true);

            // A negative length points a tick inwards.
            (side.MajorTickStyle.Length, side.MajorTickStyle.Width) = (-4, FrameWidth);
            (side.MinorTickStyle.Length, side.MinorTickStyle.Width) = (-2, 0.5f);
            side.MajorTickStyle.AntiAlias = side.MinorTickStyle.AntiAlias = true;
        }
    }
}
