using System.Globalization;
using KllrGpu.Data;
using MathNet.Numerics.Distributions;

namespace KllrGpu.Tests;

/// <summary>Named columns that a test can look into and change.</summary>
internal sealed class Table : Dictionary<string, double[]>
{
    public int Rows => Values.First().Length;

    public static Table ReadCsv(string path)
    {
        string[][] lines = [.. File.ReadLines(path).Select(line => line.Split(','))];
        var table = new Table();
        foreach (var (column, name) in lines[0].Index())
        {
            table[name] = [.. lines.Skip(1).Select(line => Number(line[column]))];
        }

        return table;
    }

    public static double Number(string text) =>
        text is "" or "nan" ? double.NaN : double.Parse(text, CultureInfo.InvariantCulture);

    /// <summary>x in [0, 2], a second regressor, two curved and correlated responses, errors and weights.</summary>
    public static Table Sample(int rows, int seed, double scatter = 0.3)
    {
        var random = new Random(seed);
        var table = new Table { ["x"] = [.. Enumerable.Range(0, rows).Select(_ => 2 * random.NextDouble())] };
        double[] noise = table.Draw(random);
        table["x2"] = table.Draw(random);
        table["y"] = table.Map(i => 1 + 3 * table["x"][i] - Math.Pow(table["x"][i], 2) + scatter * noise[i]);
        table["y2"] = table.Map(i =>
            table["x"][i] + scatter * (table["x2"][i] + 0.5 * noise[i] + Exponential.Sample(random, 1)));
        table["err"] = table.Map(_ => scatter * (0.1 + 0.3 * random.NextDouble()));
        table["w"] = table.Map(_ => 0.2 + random.NextDouble());
        return table;
    }

    public double[] Draw(Random random) => Map(_ => Normal.Sample(random, 0, 1));

    public double[] Map(Func<int, double> value) => [.. Enumerable.Range(0, Rows).Select(value)];

    public Table With(string name, Func<double, double> change) => With(name, [.. this[name].Select(change)]);

    public Table With(string name, double[] values)
    {
        Table copy = Pick(Enumerable.Range(0, Rows));
        copy[name] = values;
        return copy;
    }

    public Table Pick(IEnumerable<int> rows)
    {
        int[] picked = [.. rows];
        var table = new Table();
        foreach (var (name, values) in this)
        {
            table[name] = [.. picked.Select(row => values[row])];
        }

        return table;
    }

    public Table Where(Func<int, bool> keep) => Pick(Enumerable.Range(0, Rows).Where(keep));

    public Table SortedBy(string name) => Pick(Enumerable.Range(0, Rows).OrderBy(row => this[name][row]));

    public Catalog Catalog(int chunkRows = Chunk.PreferredRows) =>
        new MemoryCatalog([.. this.Select(column => Column.Of(column.Key, column.Value))], chunkRows);

    public FitResult Fit(FitOptions options) => Catalog().Fit(options);

    public Analysis Analyze(FitOptions options, AnalysisOptions analysis) =>
        Catalog(chunkRows: 9000).Analyze(options, analysis);
}
