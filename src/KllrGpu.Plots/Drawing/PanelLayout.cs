using KllrGpu.Plots.Panels;
using SkiaSharp;

namespace KllrGpu.Plots.Drawing;

/// <summary>A panel's ticks, the room that its text needs around its frame, and the places of that text.</summary>
internal sealed class PanelLayout
{
    /// <summary>The least space between frames. Numbers at the ends of an axis may take half of it.</summary>
    public const float Gap = 10;

    private const float NumberSize = 8.5f;
    private const float LabelSize = 10;
    private const float NoteSize = 7.5f;
    private const float Line = 13;
    private const float Space = 4;

    private readonly float _width;
    private readonly float _numbersWidth;
    private readonly IReadOnlyList<Label> _yLines;

    public PanelLayout(Panel panel, float width)
    {
        (Panel, _width) = (panel, width);
        Label joined = Label.Join(" ", panel.Y.Lines);
        bool fitsOneLine = Typesetter.Width(joined, LabelSize) <= panel.Height;
        _yLines = panel.Y.Lines.Count > 1 && fitsOneLine ? [joined] : panel.Y.Lines;
        YTicks = Ticks.For(panel.Y, Math.Max(Math.Clamp((int)(panel.Height / 16), 2, 5), (int)(panel.Height / 22)));
        XTicks = Enumerable.Range(2, 6).Reverse().Select(most => Ticks.For(panel.X, most)).FirstOrDefault(AreApart)
            ?? Ticks.For(panel.X, 1);
        _numbersWidth = panel.Y.IsNumbered
            ? Space + YTicks.Major.Select(tick => Typesetter.Width(tick.Label, NumberSize)).DefaultIfEmpty().Max()
            : 0;
    }

    public Panel Panel { get; }

    public Ticks XTicks { get; }

    public Ticks YTicks { get; }

    public float Left => _numbersWidth + (_yLines.Count > 0 ? Space + Line * _yLines.Count : 0);

    public float Above => Panel.Title is null ? 0 : Line + Space;

    public float Below => (Panel.X.IsNumbered ? Line + Space : 0) + Line * Panel.X.Lines.Count;

    /// <param name="frame">The panel's frame on the page.</param>
    /// <param name="left">The room left of every frame in its column, whose labels line up.</param>
    public IEnumerable<Placed> Texts(SKRect frame, float left)
    {
        if (Panel.Title is { } title)
        {
            yield return Placed.Within(frame.Width, title, LabelSize, new(frame.MidX, frame.Top - Space - Line / 2));
        }

        foreach ((double place, Label label) in Panel.X.IsNumbered ? XTicks.Major : [])
        {
            float x = frame.Left + frame.Width * (float)Panel.X.Range.FractionOf(place);

            // A number at an end moves in a little, or is left out, so that it never meets the next panel's.
            float reach = Typesetter.Width(label, NumberSize) / 2 - Gap / 2 + 1;
            float moved = Math.Min(Math.Max(x, frame.Left + reach), frame.Right - reach);
            if (Math.Abs(moved - x) <= Space)
            {
                yield return new Placed(label, NumberSize, new(moved, frame.Bottom + Space / 2 + Line / 2));
            }
        }

        foreach ((double place, Label label) in Panel.Y.IsNumbered ? YTicks.Major : [])
        {
            float y = frame.Bottom - frame.Height * (float)Panel.Y.Range.FractionOf(place);
            yield return new Placed(label, NumberSize, new(frame.Left - Space, y)).Ending();
        }

        foreach ((int line, Label label) in Panel.X.Lines.Index())
        {
            float y = frame.Bottom + Space + Line * (line + 1.5f);
            yield return Placed.Within(frame.Width, label, LabelSize, new(frame.MidX, y));
        }

        foreach ((int line, Label label) in _yLines.Index())
        {
            float x = frame.Left - left + Line * (line + 0.5f);
            yield return Placed.Within(frame.Height, label, LabelSize, new(x, frame.MidY), isUpright: true);
        }

        foreach ((int line, Label label) in Panel.Notes.Index())
        {
            var start = new SKPoint(frame.Left + Gap, frame.Top + Line + Gap * line);
            yield return Placed.Within(frame.Width - 2 * Gap, label, NoteSize, start).Starting();
        }
    }

    private bool AreApart(Ticks ticks) => ticks.Major.Zip(ticks.Major.Skip(1)).All(pair =>
        _width * (pair.Second.Place - pair.First.Place) / Panel.X.Range.Span
        > Gap + (Typesetter.Width(pair.First.Label, NumberSize) + Typesetter.Width(pair.Second.Label, NumberSize)) / 2);
}
