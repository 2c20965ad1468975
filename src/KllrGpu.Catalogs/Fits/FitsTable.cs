using KllrGpu.Catalogs.Binary;
using KllrGpu.Catalogs.Tables;
using KllrGpu.Data;

namespace KllrGpu.Catalogs.Fits;

/// <summary>A binary or ASCII table extension.</summary>
internal sealed class FitsTable : ITable
{
    private readonly List<RecordMember> _members;
    private readonly IFitsRows _data;
    private readonly int _rowBytes;
    private readonly long _rows;

    public FitsTable(string name, FitsHeader header, IFitsRows data)
    {
        if (header.Count("BITPIX") != 8 || header.Count("NAXIS") != 2 || header.Count("GCOUNT", absent: 1) != 1)
        {
            throw header.Fault("a table must have BITPIX = 8, NAXIS = 2 and GCOUNT = 1");
        }

        Name = name;
        _data = data;
        _rowBytes = (int)header.Count("NAXIS1", max: 1 << 30);
        _rows = header.Count("NAXIS2");
        FitsField[] fields =
            [.. Enumerable.Range(1, (int)header.Count("TFIELDS", max: 999)).Select(n => new FitsField(header, n))];
        _members = header.Text("XTENSION") == "TABLE"
            ? [.. fields.Select(field => AsciiColumns.Describe(field, _rowBytes))]
            : BinaryColumns.Describe(header, fields, _rowBytes);
        Columns = [.. _members.Select(member => member.Info.With(rows: _rows))];
    }

    public string Name { get; }

    public IReadOnlyList<ColumnInfo> Columns { get; }

    public IEnumerable<Chunk> Read(IReadOnlyList<Field> fields, int threads, CancellationToken cancellation) =>
        _data.Read(
            _rows,
            _rowBytes,
            store => [.. fields.Select(field => _members[field.Column].In(store, field.Element))],
            cancellation);
}
