using KllrGpu.Plots.Panels;
using SkiaSharp;

namespace KllrGpu.Plots.Drawing;

/// <summary>Measures and draws labels in the embedded font. ScottPlot's own text has no scripts.</summary>
internal static class Typesetter
{
    public const string Family = "DejaVu Sans";

    /// <summary>How far italics lean. Slanting the one font spares the package a second.</summary>
    private const float Slant = 0.2f;
    private const float MostShrinking = 0.7f;

    /// <summary>The height of a digit, as a fraction of the size.</summary>
    private const float DigitHeight = 0.73f;

    private static readonly SKTypeface Face = Load();

    public static float Width(Label label, float size) =>
        Arrange(label, size).Select(part => part.End).DefaultIfEmpty().Max();

    /// <summary>The characters of a label that the font lacks.</summary>
    public static IEnumerable<string> Lacking(Label label) => label.Runs.SelectMany(run => run.Text.EnumerateRunes())
        .Where(letter => !Face.ContainsGlyph(letter.Value)).Select(letter => letter.ToString());

    /// <summary>A label made smaller, and then shorter, until it is no longer than its room.</summary>
    public static (Label Label, float Size) Fit(Label label, float size, float room)
    {
        size *= Math.Clamp(room / (Width(label, size) + 0.01f), MostShrinking, 1);
        Label fitted = label;
        int letters = Math.Min(label.Runs.Sum(run => run.Text.Length), (int)(4 * room / size));
        while (letters > 0 && Width(fitted, size) > room)
        {
            fitted = label.Cut(--letters);
        }

        return (fitted, size);
    }

    public static void Draw(SKCanvas canvas, Placed text)
    {
        float left = -Width(text.Label, text.Size) / 2;
        foreach ((Run run, float start, _) in Arrange(text.Label, text.Size))
        {
            canvas.Save();
            canvas.Translate(text.Middle);
            canvas.RotateDegrees(text.IsUpright ? -90 : 0);
            canvas.Translate(left + start, (DigitHeight / 2 - run.Script.Rise) * text.Size);
            canvas.Skew(run.IsItalic ? -Slant : 0, 0);
            DrawRun(canvas, run, text.Size);
            canvas.Restore();
        }
    }

    /// <summary>Where each run starts and ends. The two scripts of a symbol start at the same place.</summary>
    private static IEnumerable<(Run Run, float Start, float End)> Arrange(Label label, float size)
    {
        (float x, float symbolEnd, float furthest) = (0, 0, 0);
        foreach (Run run in label.Runs)
        {
            using SKFont font = FontOf(run, size);
            bool isNormal = run.Script == Script.Normal;
            float start = isNormal ? furthest : run.IsStacked ? symbolEnd : x;

            // The top of a slanted letter leans into what follows it.
            x = start + font.MeasureText(run.Text) + (run.IsItalic ? 0.3f * Slant * font.Size : 0);
            (symbolEnd, furthest) = (isNormal ? x : symbolEnd, Math.Max(furthest, x));
            yield return (run, start, x);
        }
    }

    private static void DrawRun(SKCanvas canvas, Run run, float size)
    {
        using SKFont font = FontOf(run, size);
        using var paint = new SKPaint { Color = SKColors.Black, IsAntialias = true, StrokeWidth = 0.05f * font.Size };
        paint.Style = run.IsBold ? SKPaintStyle.StrokeAndFill : SKPaintStyle.Fill;

        // SVG drops spaces at the start of a text and joins those in a row, which would shift the other letters.
        string[] pieces = run.Text.Split("  ");
        float x = 0;
        for (int i = 0; i < pieces.Length; i++)
        {
            string words = pieces[i].TrimStart();
            x += font.MeasureText((i > 0 ? "  " : "") + pieces[i][..^words.Length]);
            if (words.Length > 0)
            {
                canvas.DrawText(words, x, 0, font, paint);
                x += font.MeasureText(words);
            }
        }

        if (run.Accent is { } accent)
        {
            DrawAccent(canvas, accent, run.Text, font, paint);
        }
    }

    /// <summary>The font's combining accents sit at the height of small letters, and would run into capitals.</summary>
    private static void DrawAccent(SKCanvas canvas, char accent, string letters, SKFont font, SKPaint paint)
    {
        font.MeasureText(letters, out SKRect under);
        float bottom = under.Top - 0.06f * font.Size;
        if (accent == '¯')
        {
            canvas.DrawRect(under with { Top = bottom - 0.07f * font.Size, Bottom = bottom }, paint);
            return;
        }

        font.Size *= accent == '→' ? 0.6f : 1;
        font.MeasureText($"{accent}", out SKRect mark);
        canvas.DrawText($"{accent}", under.MidX - mark.MidX, bottom - mark.Bottom, font, paint);
    }

    /// <summary>Without hinting, text is as wide at every resolution as when it was measured.</summary>
    private static SKFont FontOf(Run run, float size) => new(Face)
    {
        Size = run.Script.Size * size,
        Hinting = SKFontHinting.None,
        Subpixel = true,
        LinearMetrics = true,
    };

    private static SKTypeface Load()
    {
        using Stream stream = typeof(Typesetter).Assembly.GetManifestResourceStream("DejaVuSans.ttf")!;
        using var data = SKData.Create(stream);
        return SKTypeface.FromData(data);
    }
}
