namespace KllrGpu.Catalogs.Binary;

/// <summary>One number per row, somewhere in a file.</summary>
internal interface IStoredColumn
{
    /// <inheritdoc cref="RecordStore.Granule"/>
    int Granule { get; }

    /// <summary>Fills <paramref name="values"/> from <paramref name="row"/> on.</summary>
    /// <param name="row">The first row to read.</param>
    /// <param name="end">The row at which the caller will stop, after further calls.</param>
    /// <param name="values">Where the numbers go.</param>
    /// <param name="cache">The records that the caller has in memory.</param>
    void Read(long row, long end, Span<double> values, RecordCache cache);
}
