using KllrGpu.Plots.Panels;
using SkiaSharp;

namespace KllrGpu.Plots.Drawing;

/// <summary>A sheet at its size in print. Text keeps its own size, so the panels take whatever room is left.</summary>
internal sealed class Print
{
    private const float LeastPanel = 36;

    /// <summary>A panel's size moves its ticks and the legend's line breaks, and so the room that they need.</summary>
    private const int Rounds = 4;

    private readonly float _zoom;

    public Print(Sheet sheet)
    {
        _zoom = sheet.Zoom;
        (float width, float stretch) = (sheet.PanelWidth / _zoom, 1 / _zoom);
        Page = Laid(sheet, width, stretch);
        (float? across, float? up) = (sheet.Size?.Width, sheet.Size?.Height);
        float heights = sheet.Rows.Sum(row => row.Max(panel => panel.Height));
        float lowest = sheet.Panels.Min(panel => panel.Height);
        for (int round = 0; across is not null && round <= Rounds; round++)
        {
            width = Math.Max(LeastPanel, width + (across.Value / _zoom - Page.Width) / sheet.Rows.Max(r => r.Count));
            float wanted = up is null
                ? Math.Max(width / sheet.PanelWidth, 0.7f)
                : stretch + (up.Value / _zoom - Page.Height) / heights;

            // The last round leaves the heights alone, so that nothing can change the width again.
            stretch = round < Rounds ? Math.Max(LeastPanel / lowest, wanted) : stretch;
            Page = Laid(sheet, width, stretch);
        }

        Size = new SKSize(Whole(Page.Width, across), Whole(Page.Height, up));
        IsTooLarge = Size.Width > across + 1 || Size.Height > up + 1;
    }

    public Page Page { get; }

    /// <summary>In whole points, since Skia's PDF has no others.</summary>
    public SKSize Size { get; }

    /// <summary>Whether the text and the least panels need more than the size that was asked for.</summary>
    public bool IsTooLarge { get; }

    public void Draw(SKCanvas canvas)
    {
        using var paper = new SKPaint { Color = SKColors.White };
        canvas.DrawRect(SKRect.Create(Size), paper);
        canvas.Scale(_zoom);
        Page.Draw(canvas);
    }

    private static Page Laid(Sheet sheet, float width, float stretch) => new(sheet with
    {
        PanelWidth = width,
        Rows = [.. sheet.Rows.Select(row => row.Select(one => one with { Height = stretch * one.Height }).ToArray())],
    });

    private float Whole(float laid, float? wanted) =>
        wanted is { } length && _zoom * laid < length + 1 ? MathF.Round(length) : MathF.Ceiling(_zoom * laid);
}
