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
        foreach (Shading shading in panel.Shadings.Where(shading => shading.Dots is null))
        {
            plot.Add.Plottable(new DensityLayers(shading));
        }

        var stretches = panel.Traces.SelectMany(
            trace => trace.Stretches(), (trace, one) => (one.Stroke, Part: trace with { Knots = one.Knots })).ToList();
        stretches.ForEach(one => AddBand(plot, one.Part, Pens.Band(one.Part.Color, one.Stroke), panel));
        stretches.ForEach(one => AddLine(plot, one.Part, one.Stroke, panel.Y.Range));
        Rule(panel.X.Range, layout.XTicks, plot.Axes.Bottom, plot.Axes.Top);
        Rule(panel.Y.Range, layout.YTicks, plot.Axes.Left, plot.Axes.Right);

        var marks = new PanelMarks(canvas, panel, frame);
        marks.DrawBehind();
        int state = canvas.Save();
        canvas.Translate(frame.Location);
        plot.Render(canvas, new PixelRect(0, frame.Width, frame.Height, 0));
        canvas.RestoreToCount(state);
        marks.DrawInFront();
    }

    private static void AddBand(Plot plot, Trace trace, Color color, Panel panel)
    {
        foreach (Knot[] part in trace.BandStretches())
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

    private static void AddLine(Plot plot, Trace trace, Stroke stroke, Interval range)
    {
        Scatter line = plot.Add.Scatter(trace.Knots.Select(knot => Near(knot.X, knot.Y, range)).ToArray(), trace.Color);
        line.LineWidth = Pens.Width(stroke, trace.IsThin);
        (line.LinePattern, line.LineStyle.Rounded) = (Pens.Pattern(stroke), true);
        line.MarkerSize = trace.Knots.Count == 1 && stroke != Stroke.Truth ? 4 : 0;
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
