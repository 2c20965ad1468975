using KllrGpu.Catalogs.Binary;
using KllrGpu.Catalogs.Hdf5.Structure;
using KllrGpu.Catalogs.Tables;
using KllrGpu.Data;

namespace KllrGpu.Catalogs.Hdf5;

/// <summary>All the datasets of an HDF5 file, as columns that are named by their paths.</summary>
internal sealed class Hdf5Table : ITable
{
    private readonly Container _container;
    private readonly Listing _listing;

    private Hdf5Table(Container container, Hierarchy hierarchy)
    {
        _container = container;
        _listing = new Listing(container, hierarchy);
        Columns = [.. _listing.Columns.Select(column => column.Info)];
    }

    public string Name => "";

    public IReadOnlyList<ColumnInfo> Columns { get; }

    public static TableFile Open(BinaryFile file, long superblock)
    {
        var container = new Container(file, superblock);
        var hierarchy = new Hierarchy(container);
        try
        {
            return new TableFile("HDF5", [new Hdf5Table(container, hierarchy)], hierarchy);
        }
        catch (CatalogException)
        {
            hierarchy.Dispose();
            throw;
        }
    }

    public IEnumerable<Chunk> Read(IReadOnlyList<Field> fields, int threads, CancellationToken cancellation)
    {
        long rows = CountRows(fields);
        return StoredChunk.Split([.. fields.Select(Locate)], rows, cancellation);
    }

    public bool IsEmptyFor(string expression) =>
        _container.File.Guard("group 'Header'", () => SimulationPiece.IsEmptyFor(_listing, expression));

    private long CountRows(IReadOnlyList<Field> fields)
    {
        ColumnInfo[] used = [.. fields.Select(field => Columns[field.Column])];
        if (Array.Find(used, column => column.Unreadable is not null) is { } unreadable)
        {
            throw _container.File.Fault($"dataset '{unreadable.Name}'", unreadable.Unreadable!);
        }

        return Array.Find(used, column => column.Rows != used[0].Rows) is { } odd
            ? throw _container.File.Fault(
                $"dataset '{odd.Name}'", $"it has {odd.Rows} rows, but '{used[0].Name}' has {used[0].Rows}")
            : used.FirstOrDefault()?.Rows ?? 0;
    }

    private IStoredColumn Locate(Field field)
    {
        ListedColumn column = _listing.Columns[field.Column];
        return column.Dataset!.Locate(column.Member!, field.Element);
    }
}
