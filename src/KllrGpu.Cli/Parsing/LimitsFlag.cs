using System.Globalization;
using KllrGpu.Plots;
using KllrGpu.Plots.Content;

namespace KllrGpu.Cli.Parsing;

/// <summary>The flag that sets the ends of axes.</summary>
internal sealed class LimitsFlag
{
    public Flag Flag { get; } = new(
        "--limits", "AXIS=LO:HI...",
        "The ends of axes: x=12:15, a quantity's as in slope=0:2, a response's as in gas=10:14, or slope:gas=1:2.", 1,
        Flag.Many);

    /// <summary>A quantity's name comes before a column's, and a column's before the x that means the scale.</summary>
    public FigureOptions AddTo(FigureOptions look, Arguments arguments, FitOptions[] fits)
    {
        Dictionary<string, Quantity> quantities = FigureRules.Drawn.ToDictionary(FigureRules.NameOf);
        string[] responses = [.. fits.SelectMany(fit => fit.Y).Distinct()];
        Dictionary<Quantity, (double, double)> ofAll = [];
        Dictionary<(Quantity, string), (double, double)> ofOne = [];
        foreach (string text in arguments.Texts(Flag) ?? [])
        {
            // An expression may hold an equals sign too, so the last one counts.
            int sign = text.LastIndexOf('=');
            string axis = text[..Math.Max(sign, 0)];
            (double, double) ends = EndsOf(text[(sign + 1)..]) ?? throw Refusal(text);
            if (quantities.TryGetValue(axis, out Quantity quantity))
            {
                ofAll[quantity] = ends;
            }
            else if (responses.Contains(axis))
            {
                ofOne[(Quantity.Mean, axis)] = ends;
            }
            else if (axis == "x" || fits.Any(fit => fit.X[0] == axis))
            {
                look = look with { ScaleLimits = ends };
            }
            else if (axis.Split(':', 2) is [var name, var y] && quantities.TryGetValue(name, out quantity))
            {
                ofOne[(quantity, y)] = ends;
            }
            else
            {
                throw Refusal(text);
            }
        }

        return look with { Limits = ofAll, ResponseLimits = ofOne };

        OptionException Refusal(string text) => new(
            Flag.Name,
            $"'{text}' is not AXIS=LO:HI with LO below HI. An axis is x, a response ({string.Join(", ", responses)}), "
            + $"a quantity ({string.Join(", ", quantities.Keys)}), or both as in slope:{responses[0]}.");
    }

    private static (double, double)? EndsOf(string text) => text.Split(':') is [var first, var second]
        && double.TryParse(first, NumberStyles.Float, CultureInfo.InvariantCulture, out double low)
        && double.TryParse(second, NumberStyles.Float, CultureInfo.InvariantCulture, out double high)
        && low < high && double.IsFinite(high - low)
            ? (low, high)
            : null;
}
