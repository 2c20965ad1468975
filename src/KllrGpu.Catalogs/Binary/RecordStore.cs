namespace KllrGpu.Catalogs.Binary;

/// <summary>Records of equal size, one per row. Several columns may share them.</summary>
/// <param name="stride">The bytes in one record.</param>
internal abstract class RecordStore(int stride)
{
    public int Stride => stride;

    /// <summary>The rows that can only be loaded together, as when they are compressed as one.</summary>
    public virtual int Granule => 1;

    /// <summary>Loads a run with <paramref name="row"/>, ending by <paramref name="end"/> if it can.</summary>
    public abstract RecordRun Load(long row, long end);
}
