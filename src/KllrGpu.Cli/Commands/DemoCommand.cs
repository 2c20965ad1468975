using KllrGpu.Cli.Output;
using KllrGpu.Cli.Parsing;
using KllrGpu.Simulation;

namespace KllrGpu.Cli.Commands;

internal sealed class DemoCommand : ToolCommand
{
    private readonly Flag _rows = new("--rows", "N", "The rows to simulate. Default: 5000, as in the paper.");
    private readonly Flag _seed = new("--seed", "S", "The seed of the rows and of the bootstrap. Default: 0.");
    private readonly Flag _backend = new("--backend", "auto|cpu|cuda|opencl|emulator", "The hardware.");

    public DemoCommand()
        : base("demo", "Fit the paper's simulated example, and show the result beside the truth.", "kllr demo") =>
        AddAll(_rows, _seed, _backend);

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
            Bins = 9,
            Seed = seed,
            Backend = arguments.Choice<Backend>(_backend),
        };
        FitResult result = Kllr.Fit(catalog, options, new ProgressLine(terminal), cancellation);
        terminal.ClearStatus();

        TextWriter output = terminal.Output;
        output.WriteLine($"The example of Farahi, Anbajagane & Evrard (2022), with {Words.Count(rows, "row")}.");
        output.WriteLine("The kernel smooths, so a mean is off by about ½·width²·curvature however many the rows.\n");
        for (int j = 0; j < y.Length; j++)
        {
            Write(
                result, output, (result.Mean(y[j]), PaperExample.Means[j].At),
                (result.Slope(y[j]), PaperExample.Means[j].Derivative.At),
                (result.Scatter(y[j]), PaperExample.Scatters[j].At));
        }

        Write(result, output, Correlation(0, 1), Correlation(0, 2), Correlation(1, 2));
        return 0;

        (Curve, Func<double, double>) Correlation(int first, int second) =>
            (result.Correlation(y[first], y[second]), x => PaperExample.Correlation(first, second, x));
    }

    private static void Write(
        FitResult result, TextWriter output, params (Curve Curve, Func<double, double> Truth)[] curves)
    {
        var table = new TextTable(["x", .. curves.SelectMany(both => new[] { ResultTable.Title(both.Curve), "true" })]);
        for (int point = 0; point < result.Scales.Count; point++)
        {
            List<string> cells = [FormattableString.Invariant($"{result.Scales[point]:0.00}")];
            foreach ((Curve curve, Func<double, double> truth) in curves)
            {
                cells.Add(
                    FormattableString.Invariant($"{curve.Values[point]:0.000} ± {curve.StandardErrors[point]:0.000}"));
                cells.Add(FormattableString.Invariant($"{truth(result.Scales[point]) + 0.0:0.000}"));
            }

            table.Add(cells);
        }

        table.Write(output);
    }
}
