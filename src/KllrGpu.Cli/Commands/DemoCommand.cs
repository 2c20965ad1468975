using KllrGpu.Cli.Output;
using KllrGpu.Cli.Parsing;
using KllrGpu.Plots;
using KllrGpu.Simulation;
using static System.FormattableString;

namespace KllrGpu.Cli.Commands;

internal sealed class DemoCommand : ToolCommand
{
    /// <summary>The figures need a finer grid than a table can show.</summary>
    private const int PointsPerLine = 5;

    private readonly Flag _rows = new("--rows", "N", "The rows to simulate. Default: 5000, as in the paper.");
    private readonly Flag _seed = new("--seed", "S", "The seed of the rows and of the bootstrap. Default: 0.");
    private readonly Flag _backend = new("--backend", "auto|cpu|cuda|opencl|emulator", "The hardware.");
    private readonly PlotFlags _plot = new("kllr-demo");

    public DemoCommand()
        : base("demo", "Fit the paper's simulated example, and print and draw it beside the truth.", "kllr demo") =>
        AddAll([_rows, _seed, _backend, .. _plot.Files]);

    public override int Run(Arguments arguments, Terminal terminal, CancellationToken cancellation)
    {
        long seed = arguments.Whole(_seed) ?? 0, rows = arguments.Whole(_rows, 1, 1L << 40) ?? PaperExample.PaperRows;
        var catalog = new PaperExample(rows, seed);
        string[] y = [.. catalog.Names.Skip(1)];
        var options = new FitOptions
        {
            X = [catalog.Names[0]],
            Y = y,
            Width = PaperExample.PaperWidth,
            Range = (-1, 1),
            Bins = 8 * PointsPerLine + 1,
            Moments = true,
            Percentiles = (2.5, 97.5),
            Seed = seed,
            Backend = arguments.Choice<Backend>(_backend),
        };
        FigureFolder folder = _plot.Folder(arguments, []);
        Analysis analysis = Kllr.Analyze(
            catalog, options, new AnalysisOptions { Densities = true, Residuals = new() }, new ProgressLine(terminal),
            cancellation);
        terminal.ClearStatus();

        FitResult result = analysis.Fits[0];
        terminal.Print(output => Write(result, rows, output));

        var look = new FigureOptions
        {
            Labels = y.ToDictionary(name => name, name => $"y_{{{name[1..]}}}"),
            Overlay = true,
            Truth = (curve, x) => Truth(result, curve, x),
        };
        terminal.Say(folder.Write(Figures.All([analysis], look), terminal, cancellation));
        return 0;
    }

    private static double Truth(FitResult result, Curve curve, double x)
    {
        List<string?> y = [.. result.Options.Y];
        int j = y.IndexOf(curve.Y), k = y.IndexOf(curve.Other);
        return curve.Quantity switch
        {
            Quantity.Mean => PaperExample.Means[j].At(x),
            Quantity.Slope => PaperExample.Means[j].Derivative.At(x),
            Quantity.Scatter => PaperExample.Scatters[j].At(x),
            Quantity.Skewness => 0,
            Quantity.Kurtosis => 3,
            Quantity.Correlation => PaperExample.Correlation(j, k, x),
            Quantity.Covariance =>
                PaperExample.Correlation(j, k, x) * PaperExample.Scatters[j].At(x) * PaperExample.Scatters[k].At(x),
            _ => double.NaN,
        };
    }

    private static void Write(FitResult result, long rows, TextWriter output)
    {
        output.WriteLine($"The example of Farahi, Anbajagane & Evrard (2022), with {Words.Count(rows, "row")}.");
        output.WriteLine("Smoothing moves a mean by about ½·width²·curvature, however many the rows.\n");
        foreach (string response in result.Options.Y)
        {
            Write(result, output, result.Mean(response), result.Slope(response), result.Scatter(response));
        }

        Write(result, output, [.. result.Curves.Where(curve => curve.Quantity == Quantity.Correlation)]);
    }

    private static void Write(FitResult result, TextWriter output, params Curve[] curves)
    {
        var table = new TextTable(["x", .. curves.SelectMany(curve => new[] { ResultTable.Title(curve), "true" })]);
        for (int point = 0; point < result.Scales.Count; point += PointsPerLine)
        {
            List<string> cells = [Invariant($"{result.Scales[point]:0.00}")];
            foreach (Curve curve in curves)
            {
                cells.Add(Invariant($"{curve.Values[point]:0.000} ± {curve.StandardErrors[point]:0.000}"));
                cells.Add(Invariant($"{Truth(result, curve, result.Scales[point]) + 0.0:0.000}"));
            }

            table.Add(cells);
        }

        table.Write(output);
    }
}
