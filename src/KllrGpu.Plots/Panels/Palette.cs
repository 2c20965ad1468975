using System.Globalization;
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
    public static Color Of(int line, int lines, IReadOnlyList<string>? chosen = null) =>
        chosen is not null ? Among([.. chosen.Select(name => Parse(name)!.Value)], line, lines)
        : lines <= Distinct.Length ? Distinct[line]
        : new ScottPlot.Colormaps.Viridis().GetColor(0.9 * line / (lines - 1));

    /// <summary>A name of CSS, or three or six hexadecimal digits, or null if it is neither.</summary>
    public static Color? Parse(string name)
    {
        // A shell takes an unquoted # as the start of a comment, so it may be left out.
        string digits = name.StartsWith('#') ? name[1..] : name;
        digits = digits.Length == 3 ? string.Concat(digits.Select(digit => $"{digit}{digit}")) : digits;
        if (digits.Length == 6 && int.TryParse(digits, NumberStyles.AllowHexSpecifier, null, out int rgb))
        {
            return new Color((byte)(rgb >> 16), (byte)(rgb >> 8), (byte)rgb);
        }

        var known = System.Drawing.Color.FromName(name.Replace("grey", "gray", StringComparison.OrdinalIgnoreCase));
        return known is { IsKnownColor: true, IsSystemColor: false, A: 255 } ? new(known.R, known.G, known.B) : null;
    }

    /// <summary>More lines than colours go along a ramp, which for one colour fades towards white.</summary>
    private static Color Among(Color[] colours, int line, int lines)
    {
        if (lines <= colours.Length)
        {
            return colours[line];
        }

        Color[] stops = colours is [var only] ? [only, only.MixedWith(Colors.White, 0.65)] : colours;
        double place = (stops.Length - 1.0) * line / (lines - 1);
        int below = Math.Min((int)place, stops.Length - 2);
        return stops[below].MixedWith(stops[below + 1], place - below);
    }
}
