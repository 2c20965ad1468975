namespace KllrGpu.Catalogs.Tables;

/// <summary>Tables, and the open file that they read from.</summary>
internal sealed class TableFile(string format, IReadOnlyList<ITable> tables, IDisposable file) : ITableFile
{
    public string Format => format;

    public IReadOnlyList<ITable> Tables => tables;

    public void Dispose() => file.Dispose();
}
