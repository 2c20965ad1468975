using System.Globalization;

namespace KllrGpu.Cli.Output;

/// <summary>A result with one row per quantity and grid point, and numbers that read back exactly.</summary>
internal static class ResultCsv
{
    public static void Write(FitResult result, TextWriter writer)
    {
        writer.WriteLine("subset,width,scale,quantity,y,other,value,std_error,lower,upper,status");
        string[] points = new string[result.Scales.Count];
        for (int point = 0; point < points.Length; point++)
        {
            points[point] = $",{Number(result.Widths[point])},{Number(result.Scales[point])}";
        }

        foreach (Curve curve in result.Curves)
        {
            string names = $"{curve.Name},{Text(curve.Y)},{Text(curve.Other)}";
            for (int point = 0; point < points.Length; point++)
            {
                writer.WriteLine(string.Join(
                    ',', points[point], names, Number(curve.Values[point]), Number(curve.StandardErrors[point]),
                    Number(curve.Lower[point]), Number(curve.Upper[point]), Words.Of(curve.Statuses[point])));
            }
        }
    }

    private static string Number(double value) => value.ToString(CultureInfo.InvariantCulture);

    /// <summary>An apostrophe stops a spreadsheet from running a name as a formula.</summary>
    private static string Text(string? name)
    {
        name ??= "";
        name = name is ['\t' or '\r', ..] || name.TrimStart() is ['=' or '+' or '-' or '@', ..] ? "'" + name : name;
        return name.Any(",;\"\r\n\t".Contains) ? $"\"{name.Replace("\"", "\"\"")}\"" : name;
    }
}
