using KllrGpu.Plots.Panels;
using SkiaSharp;

namespace KllrGpu.Plots.Drawing;

/// <summary>
/// A sheet laid out: the title, the legend and the panels, from the top. The page grows to hold its text, and the
/// legend lies outside the panels so that it hides no data.
/// </summary>
internal sealed class Page
{
    private const float Margin = 8;
    private const float TitleSize = 11.5f;
    private const float LegendSize = 8.5f;
    private const float LegendLine = 13;
    private const float SwatchWidth = 18;
    private const float SwatchHeight = 7;
    private const float SwatchSpace = 4;
    private const float EntrySpace = 12;

    private readonly List<(PanelLayout Layout, SKRect Frame)> _panels = [];
    private readonly List<(LegendEntry Entry, SKRect Box)> _swatches = [];
    private readonly List<Placed> _texts = [];

    public Page(Sheet sheet)
    {
        PanelLayout[][] rows =
            [.. sheet.Rows.Select(row => row.Select(panel => new PanelLayout(panel, sheet.PanelWidth)).ToArray())];
        float[] lefts = [.. Enumerable.Range(0, rows.Max(row => row.Length))
            .Select(column => rows.Max(row => column < row.Length ? row[column].Left : 0))];
        Width = 2 * Margin + lefts.Sum() + lefts.Length * (sheet.PanelWidth + PanelLayout.Gap) - PanelLayout.Gap;
        Height = Margin;

        (float start, float end) = (Margin + lefts[0], Width - Margin);
        if (sheet.Title is { } title)
        {
            _texts.Add(Placed.Within(end - start, title, TitleSize, new((start + end) / 2, Height + TitleSize / 2)));
            Height += TitleSize + Margin;
        }

        AddLegend(sheet.Legend, start, end);
        foreach (PanelLayout[] row in rows)
        {
            AddRow(row, lefts, sheet.PanelWidth);
        }
    }

    public float Width { get; }

    public float Height { get; private set; }

    public IReadOnlyList<Placed> Texts => _texts;

    public void Draw(SKCanvas canvas)
    {
        _panels.ForEach(panel => PanelPainter.Draw(canvas, panel.Layout, panel.Frame));
        _swatches.ForEach(swatch => Pens.DrawSwatch(canvas, swatch.Entry, swatch.Box));
        _texts.ForEach(text => Typesetter.Draw(canvas, text));
    }

    /// <summary>The legend starts above the first frame, or at the margin if that spares it a line.</summary>
    private void AddLegend(IReadOnlyList<LegendEntry> entries, float start, float end)
    {
        if (entries.Count == 0)
        {
            return;
        }

        var items = new[] { start, Margin }.Select(left => Wrap(entries, left, end).ToArray())
            .MinBy(wrapped => wrapped[^1].Text.Middle.Y)!;
        foreach ((LegendEntry entry, (SKRect swatch, Placed text)) in entries.Zip(items))
        {
            _swatches.Add((entry, swatch));
            _texts.Add(text);
        }

        Height = items[^1].Text.Middle.Y + LegendLine / 2 + Margin;
    }

    private IEnumerable<(SKRect Swatch, Placed Text)> Wrap(IReadOnlyList<LegendEntry> entries, float start, float end)
    {
        const float Indent = SwatchWidth + SwatchSpace;
        (float x, float y) = (start, Height + LegendLine / 2);
        foreach (LegendEntry entry in entries)
        {
            Placed text = Placed.Within(end - start - Indent, entry.Label, LegendSize, SKPoint.Empty);
            if (x > start && x + Indent + text.Box.Width > end)
            {
                (x, y) = (start, y + LegendLine);
            }

            yield return (
                SKRect.Create(x, y - SwatchHeight / 2, SwatchWidth, SwatchHeight),
                (text with { Middle = new SKPoint(x + Indent, y) }).Starting());
            x += Indent + text.Box.Width + EntrySpace;
        }
    }

    private void AddRow(PanelLayout[] row, float[] lefts, float panelWidth)
    {
        // Only the first panel's title needs room: a later one in a triangle has an empty place above it.
        float top = Height + row[0].Above;
        float x = Margin;
        foreach ((PanelLayout layout, float left) in row.Zip(lefts))
        {
            var frame = SKRect.Create(x + left, top, panelWidth, layout.Panel.Height);
            _panels.Add((layout, frame));
            _texts.AddRange(layout.Texts(frame, left));
            x = frame.Right + PanelLayout.Gap;
        }

        Height = top + row.Max(layout => layout.Panel.Height + layout.Below) + PanelLayout.Gap;
    }
}
