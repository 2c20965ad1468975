namespace KllrGpu.Plots;

/// <summary>The kinds of file that a figure can be.</summary>
public enum FigureFormat
{
    /// <summary>Pixels, at 216 to the inch.</summary>
    Png,

    /// <summary>Vectors, with text that an editor can change.</summary>
    Svg,

    /// <summary>Vectors, with the font embedded.</summary>
    Pdf,
}
