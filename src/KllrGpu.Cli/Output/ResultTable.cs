using System.Globalization;

namespace KllrGpu.Cli.Output;

/// <summary>A result for reading: one row per grid point, with a few curves side by side.</summary>
internal static class ResultTable
{
    private const int CurvesPerTable = 4;

    public static void Write(Analysis analysis, TextWriter writer)
    {
        foreach (FitResult fit in analysis.Fits)
        {
            if (RunReport.Title(analysis, fit) is [_, ..] title)
            {
                writer.WriteLine($"{Terminal.Printable(title)} ({Words.Count(fit.Run.RowsUsed, "row")})\n");
            }

            Write(fit, writer);
        }
    }

    private static void Write(FitResult result, TextWriter writer)
    {
        string[] scales = Scales(result);
        foreach (IGrouping<string?, Curve> group in result.Curves.GroupBy(curve => IsPair(curve) ? "" : curve.Y))
        {
            foreach (Curve[] curves in group.Chunk(CurvesPerTable))
            {
                var table = new TextTable([result.Options.X[0], .. curves.Select(Title), "status"]);
                for (int point = 0; point < result.Scales.Count; point++)
                {
                    PointStatus worst = curves.Max(curve => curve.Statuses[point]);
                    string status = worst == PointStatus.Ok ? "" : Words.Of(worst);
                    table.Add([scales[point], .. curves.Select(curve => Cell(curve, point)), status]);
                }

                table.Write(writer);
            }
        }
    }

    public static string Title(Curve curve) => curve switch
    {
        { Y: null } => curve.Name,
        { Other: null } => $"{curve.Name}({curve.Y})",
        _ => $"{curve.Name}({curve.Y}, {curve.Other})",
    };

    private static bool IsPair(Curve curve) => curve.Quantity is Quantity.Covariance or Quantity.Correlation;

    /// <summary>The grid points, with digits enough for the closest two, and for the narrowest kernel.</summary>
    private static string[] Scales(FitResult fit)
    {
        double[] rising = [.. fit.Scales.Distinct().Order()];
        double finest = rising.Zip(rising.Skip(1), (low, high) => high - low).Concat(fit.Widths).Min();
        return [.. fit.Scales.Select(scale => Rounded(scale, finest / 10))];
    }

    private static string Cell(Curve curve, int point)
    {
        double value = curve.Values[point];
        double error = curve.StandardErrors[point];
        return double.IsFinite(value + error)
            ? $"{Rounded(value, error)} ± {Rounded(error, error)}"
            : Rounded(value, 0);
    }

    /// <summary>A number down to the second digit of its uncertainty, or to six digits if it has none.</summary>
    private static string Rounded(double value, double uncertainty)
    {
        if (!(uncertainty > 0 && double.IsFinite(uncertainty)))
        {
            return value.ToString("G6", CultureInfo.InvariantCulture);
        }

        double last = Math.Floor(Math.Log10(uncertainty)) - 1;
        double digits = Math.Clamp(Math.Floor(Math.Log10(Math.Abs(value))) - last, 1, 15);
        string format = last is >= -9 and <= 4 ? $"F{(int)Math.Max(0, -last)}" : $"0.{new string('0', (int)digits)}e0";
        return value.ToString(format, CultureInfo.InvariantCulture);
    }
}
