using System.Text;
using System.Xml.Linq;
using KllrGpu.Plots.Panels;
using SkiaSharp;

namespace KllrGpu.Plots.Drawing;

/// <summary>Turns a sheet into the bytes of a file.</summary>
internal static class Encoders
{
    private const float PixelsPerPoint = 3;

    /// <summary>Keeps the bitmap of a triangle of 32 responses to 128 MB.</summary>
    private const float MostPixels = 32e6f;

    public static byte[] Encode(Sheet sheet, FigureFormat format)
    {
        var print = new Print(sheet);
        return format switch
        {
            FigureFormat.Png => Png(print, print.Size),
            FigureFormat.Svg => Svg(print, print.Size),
            FigureFormat.Pdf => Pdf(print, print.Size),
            _ => throw new ArgumentOutOfRangeException(nameof(format), format, "There is no such format."),
        };
    }

    private static byte[] Png(Print print, SKSize size)
    {
        float scale = Math.Min(PixelsPerPoint, MathF.Sqrt(MostPixels / (size.Width * size.Height)));
        using var surface = SKSurface.Create(new SKImageInfo(
            (int)(scale * size.Width), (int)(scale * size.Height), SKColorType.Rgba8888, SKAlphaType.Opaque));
        surface.Canvas.Scale(scale);
        print.Draw(surface.Canvas);
        using SKPixmap pixels = surface.PeekPixels();

        // Flat colours compress as well without filters, which would take most of the time.
        using SKData data = pixels.Encode(new SKPngEncoderOptions(SKPngEncoderFilterFlags.NoFilters, 6))!;
        return data.ToArray();
    }

    private static byte[] Svg(Print print, SKSize size)
    {
        using var drawn = new MemoryStream();
        using (SKCanvas canvas = SKSvgCanvas.Create(SKRect.Create(size), drawn))
        {
            print.Draw(canvas);
        }

        // Skia leaves out the units, a box by which to scale, and a font to fall back on.
        drawn.Position = 0;
        XElement svg = XElement.Load(drawn);
        svg.SetAttributeValue("width", $"{(int)size.Width}pt");
        svg.SetAttributeValue("height", $"{(int)size.Height}pt");
        svg.SetAttributeValue("viewBox", $"0 0 {(int)size.Width} {(int)size.Height}");
        foreach (XElement text in svg.Descendants(svg.Name.Namespace + "text"))
        {
            text.SetAttributeValue("font-family", $"{Typesetter.Family}, Verdana, sans-serif");
            text.Value = text.Value.Trim();

            // It also ends each list of positions with a comma, which the standard does not allow.
            foreach (XAttribute positions in text.Attributes().Where(one => one.Name.LocalName is "x" or "y"))
            {
                positions.Value = positions.Value.TrimEnd(',', ' ');
            }
        }

        return Encoding.UTF8.GetBytes($"{svg}\n");
    }

    private static byte[] Pdf(Print print, SKSize size)
    {
        using var file = new MemoryStream();
        using (var document = SKDocument.CreatePdf(file))
        {
            print.Draw(document.BeginPage(size.Width, size.Height));
            document.Close();
        }

        return file.ToArray();
    }
}
