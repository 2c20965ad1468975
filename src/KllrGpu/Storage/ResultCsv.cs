using static KllrGpu.Storage.Csv;

namespace KllrGpu.Storage;

/// <summary>Results with one row per quantity and grid point.</summary>
internal static class ResultCsv
{
    public static void Write(Analysis analysis, TextWriter writer)
    {
        writer.WriteLine("subset,width,scale,quantity,y,other,value,std_error,lower,upper,status");
        foreach (FitResult fit in analysis.Fits)
        {
            Write(fit, writer);
        }
    }

    private static void Write(FitResult fit, TextWriter writer)
    {
        string[] points = new string[fit.Scales.Count];
        for (int point = 0; point < points.Length; point++)
        {
            points[point] = $"{Text(fit.Subset)},{Number(fit.Widths[point])},{Number(fit.Scales[point])}";
        }

        foreach (Curve curve in fit.Curves)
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
}
