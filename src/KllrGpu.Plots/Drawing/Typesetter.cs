using KllrGpu.Plots.Panels;
using SkiaSharp;

namespace KllrGpu.Plots.Drawing;

/// <summary>Measures and draws labels in the embedded font. ScottPlot's own text has no scripts.</summary>
internal static class Typesetter
{
    public const string Family = "DejaVu Sans";

    private const float ScriptSize = 0.72f;
    private const float MostShrinking = 0.7f;

    /// <summary>The height of a digit, as a fraction of the size.</summary>
    private const float DigitHeight = 0.73f;

    private static readonly SKTypeface Face = Load();

    public static float Width(Label label, float size) => label.Runs.Sum(run =>
    {
        using SKFont font = FontOf(run, size);
        return font.MeasureText(run.Text);
    });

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
        using var paint = new SKPaint { Color = SKColors.Black, IsAntialias = true };
        canvas.Save();
        canvas.Translate(text.Middle);
        canvas.RotateDegrees(text.IsUpright ? -90 : 0);
        float x = -Width(text.Label, text.Size) / 2;
        foreach (Run run in text.Label.Runs)
        {
            using SKFont font = FontOf(run, text.Size);
            float drop = run.Script switch { Script.Lowered => 0.2f, Script.Raised => -0.38f, _ => 0 };

            // SVG drops spaces at the start of a text and joins those in a row, which would shift the other letters.
            string[] pieces = run.Text.Split("  ");
            for (int i = 0; i < pieces.Length; i++)
            {
                string words = pieces[i].TrimStart();
                x += font.MeasureText((i > 0 ? "  " : "") + pieces[i][..^words.Length]);
                if (words.Length > 0)
                {
                    canvas.DrawText(words, x, (DigitHeight / 2 + drop) * text.Size, font, paint);
                    x += font.MeasureText(words);
                }
            }
        }

        canvas.Restore();
    }

    /// <summary>Without hinting, text is as wide at every resolution as when it was measured.</summary>
    private static SKFont FontOf(Run run, float size) => new(Face)
    {
        Size = run.Script == Script.Normal ? size : ScriptSize * size,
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
