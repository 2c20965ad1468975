using ScottPlot;

namespace KllrGpu.Plots.Panels;

/// <summary>Colours that colour-blind readers can tell apart.</summary>
internal static class Palette
{
    public static readonly Color Ink = new(0, 0, 0);
    public static readonly Color Grey = new(90, 90, 90);
    public static readonly Color Guide = new(140, 140, 140);

    /// <summary>Okabe and Ito's, less black, which is the truth's, and yellow, which is too faint on white.</summary>
    private static readonly Color[] Distinct =
        [new(0, 114, 178), new(213, 94, 0), new(0, 158, 115), new(204, 121, 167), new(230, 159, 0), new(86, 180, 233)];

    /// <summary>One colour among several. Many go in order along viridis, short of its yellow.</summary>
    public static Color Of(int line, int lines) => lines <= Distinct.Length
        ? Distinct[line]
        : new ScottPlot.Colormaps.Viridis().GetColor(0.9 * line / (lines - 1));
}
