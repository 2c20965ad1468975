using System.Runtime.InteropServices;
using KllrGpu.Data;
using KllrGpu.Simulation;

namespace KllrGpu.Benchmarks;

/// <summary>Simulated halos in memory, and the fits that are timed on them.</summary>
internal sealed class Jobs
{
    private readonly IReadOnlyList<string> _names;

    public Jobs(int rows, int columns)
    {
        var halos = new HaloExample(rows, seed: 0);
        _names = [.. halos.Names.Take(columns)];
        Columns = [.. _names.Select(_ => new double[rows])];
        Generate(halos, _names, (block, first) =>
        {
            for (int column = 0; column < columns; column++)
            {
                block[column].CopyTo(Columns[column].AsMemory((int)first));
            }
        });
    }

    public static FitOptions Point { get; } =
        new() { X = ["log_mass"], Y = ["log_gas"], Bootstrap = 0, Backend = Backend.Cpu };

    public static FitOptions Poisson { get; } = Point with { Bootstrap = 1000, Resampling = Resampling.Poisson };

    public static FitOptions Grouped { get; } = Point with { Bootstrap = 1000, Resampling = Resampling.Grouped };

    public static FitOptions ThreeResponses { get; } = Point with { Y = ["log_gas", "log_stars", "log_temperature"] };

    public double[][] Columns { get; }

    /// <summary>Draws every block on all cores, and hands it over with the number of its first row.</summary>
    public static void Generate(Catalog halos, IReadOnlyList<string> names, Action<ColumnBlock, long> use) =>
        Parallel.ForEach(halos.Read(new ReadRequest(names)), chunk =>
        {
            var block = new ColumnBlock(names.Count);
            for (int start = 0; start < chunk.Rows; start += ColumnBlock.Capacity)
            {
                block.Read(chunk, start);
                use(block, chunk.FirstRow + start);
            }
        });

    public void SortByMass()
    {
        int[] order = [.. Enumerable.Range(0, Columns[0].Length)];
        Array.Sort(Columns[0], order);
        for (int column = 1; column < Columns.Length; column++)
        {
            Columns[column] = Array.ConvertAll(order, row => Columns[column][row]);
        }
    }

    public Catalog First(int rows) =>
        Catalog.FromColumns(
            _names.Select((name, column) => Column.Of<double>(name, Columns[column].AsMemory(0, rows))));

    public Action Fit(int rows, FitOptions options) => () => Kllr.Fit(First(rows), options);

    /// <summary>Writes all x and then all y, for a peer.</summary>
    public string Dump(int rows, string folder)
    {
        string path = Path.Combine(folder, "rows.bin");
        using FileStream file = File.Create(path);
        file.Write(MemoryMarshal.AsBytes(Columns[0].AsSpan(0, rows)));
        file.Write(MemoryMarshal.AsBytes(Columns[1].AsSpan(0, rows)));
        return path;
    }
}
