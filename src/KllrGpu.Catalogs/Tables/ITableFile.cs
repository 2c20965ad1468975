namespace KllrGpu.Catalogs.Tables;

/// <summary>An open file. Its owner disposes it only when every chunk read from it has been disposed.</summary>
internal interface ITableFile : IDisposable
{
    /// <summary>The format's name, such as "FITS".</summary>
    string Format { get; }

    IReadOnlyList<ITable> Tables { get; }
}
