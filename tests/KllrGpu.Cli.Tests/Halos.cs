namespace KllrGpu.Cli.Tests;

/// <summary>Simulated files that the tests of one class share.</summary>
public sealed class Halos : IDisposable
{
    public const string Columns = "--x log_mass --y log_gas log_stars --bins 9 --bootstrap 40";

    private readonly TempFolder _folder = new();

    public Halos()
    {
        (string, int)[] files =
            [("a.0.npy", 60_000), ("a.1.csv", 9_000), ("one.npy", 600_000), ("tiny.0.csv", 700), ("tiny.1.csv", 800)];
        foreach ((string name, int rows) in files)
        {
            Run.Of($"simulate --model halos --rows {rows} --seed {rows} --out '{_folder[name]}'").Succeeded();
        }
    }

    /// <summary>A file or pattern, quoted.</summary>
    public string this[string name] => $"'{_folder[name]}'";

    public void Dispose() => _folder.Dispose();
}
