using KllrGpu.Plots.Panels;
using SkiaSharp;

namespace KllrGpu.Plots.Drawing;

/// <summary>A label at its place on the page.</summary>
internal sealed record Placed(Label Label, float Size, SKPoint Middle, bool IsUpright = false)
{
    public SKRect Box
    {
        get
        {
            float length = Typesetter.Width(Label, Size);
            (float width, float height) = IsUpright ? (Size, length) : (length, Size);
            return SKRect.Create(Middle.X - width / 2, Middle.Y - height / 2, width, height);
        }
    }

    /// <summary>A label centred on a point, and fitted into a length.</summary>
    public static Placed Within(float room, Label label, float size, SKPoint middle, bool isUpright = false)
    {
        (label, size) = Typesetter.Fit(label, size, room);
        return new Placed(label, size, middle, isUpright);
    }

    /// <summary>Moved so that it starts where its middle was.</summary>
    public Placed Starting() => this with { Middle = Middle + new SKPoint(Box.Width / 2, 0) };

    /// <summary>Moved so that it ends where its middle was.</summary>
    public Placed Ending() => this with { Middle = Middle - new SKPoint(Box.Width / 2, 0) };
}
