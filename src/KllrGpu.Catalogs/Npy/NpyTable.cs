using KllrGpu.Catalogs.Binary;
using KllrGpu.Catalogs.Tables;
using KllrGpu.Data;

namespace KllrGpu.Catalogs.Npy;

/// <summary>The array of a .npy file: a structured one by its fields, a plain one as col1, col2, ….</summary>
internal sealed class NpyTable : ITable
{
    private const int MaxColumns = 100_000;

    private readonly (RecordMember Member, RecordStore Store)[] _columns;
    private readonly long _rows;

    private NpyTable(BinaryFile file, NpyHeader header)
    {
        RecordLayout type = header.Type;
        (_rows, long width) = header.Shape switch
        {
            [long rows] => (rows, 1),
            [long rows, 1] => (rows, 1),
            [long rows, long columns] when !type.HasFields => (rows, columns),
            _ => throw new InvalidDataException(
                $"an array of shape ({string.Join(", ", header.Shape)}) is not a table. It must have one axis, "
                + "or two if it has no fields"),
        };
        if (width > MaxColumns)
        {
            throw new InvalidDataException(
                $"the array has {_rows} rows of {width} columns, and the limit is {MaxColumns}. Is it transposed?");
        }

        int rowBytes = checked((int)(width * type.Size));
        file.Require(header.DataOffset, (Int128)_rows * rowBytes, "data");
        long surplus = file.Length - header.DataOffset - (_rows * rowBytes);
        if (surplus > 0)
        {
            throw file.Fault(
                "data", $"{surplus} bytes follow the array's {_rows} rows. It is corrupt, or not the only array");
        }

        var records = new FileRecords(file, header.DataOffset, rowBytes);
        _columns = type.HasFields
            ? [.. type.Members.Select(member => (member, records))]
            : [.. Enumerable.Range(0, (int)width).Select(Indexed)];
        Columns = [.. _columns.Select(column => column.Member.Info.With(rows: _rows))];

        (RecordMember, RecordStore) Indexed(int index)
        {
            RecordMember member = type.AsField($"col{index + 1}", 0).Single();
            return header.FortranOrder
                ? (member, new FileRecords(file, header.DataOffset + (index * _rows * type.Size), type.Size))
                : (member with { Offset = index * type.Size }, records);
        }
    }

    public string Name => "";

    public IReadOnlyList<ColumnInfo> Columns { get; }

    public static NpyTable Open(BinaryFile file) =>
        file.Guard("header", () => new NpyTable(file, NpyHeader.Read(file)));

    public IEnumerable<Chunk> Read(IReadOnlyList<Field> fields, int threads, CancellationToken cancellation) =>
        StoredChunk.Split([.. fields.Select(Locate)], _rows, cancellation);

    private IStoredColumn Locate(Field field)
    {
        (RecordMember member, RecordStore store) = _columns[field.Column];
        return member.In(store, field.Element);
    }
}
