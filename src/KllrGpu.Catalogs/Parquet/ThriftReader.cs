using System.Text;
using KllrGpu.Catalogs.Binary;

namespace KllrGpu.Catalogs.Parquet;

/// <summary>Reads Thrift's compact protocol, in which Parquet writes its footer and page headers.</summary>
internal sealed class ThriftReader(byte[] bytes)
{
    private const int MaxDepth = 32;

    private Kind _next = Kind.Struct;
    private int _depth;

    private enum Kind
    {
        None,
        True,
        False,
        Byte,
        Int16,
        Int32,
        Int64,
        Double,
        Binary,
        List,
        Set,
        Map,
        Struct,
    }

    public int Position { get; private set; }

    /// <summary>Gives the ID of each field of a struct. A value that the caller does not read is skipped.</summary>
    public IEnumerable<int> Fields()
    {
        Enter(Kind.Struct);
        for (int id = 0, header; (header = Take(1)[0]) != 0;)
        {
            id = header >> 4 == 0 ? (int)Varint.ToSigned(Unsigned()) : id + (header >> 4);
            _next = KindOf(header);
            yield return id;
            Skip();
        }

        _depth--;
    }

    /// <summary>Reads a list, which grows only as its items prove to exist.</summary>
    public List<T> List<T>(Func<ThriftReader, T> readItem)
    {
        Enter(_next == Kind.Set ? Kind.Set : Kind.List);
        int header = Take(1)[0];
        List<T> items = [];
        for (ulong left = header >> 4 == 15 ? Unsigned() : (ulong)(header >> 4); left > 0; left--)
        {
            _next = ItemKindOf(header);
            items.Add(readItem(this));
        }

        _depth--;
        return items;
    }

    public long Integer()
    {
        Kind kind = Consume(_next is >= Kind.Byte and <= Kind.Int64);
        return kind == Kind.Byte ? (sbyte)Take(1)[0] : Varint.ToSigned(Unsigned());
    }

    /// <summary>An integer that must be a size or the number of an option.</summary>
    public int Count() => Integer() is >= 0 and <= int.MaxValue and var count
        ? (int)count
        : throw Damage.Of("a size is out of range");

    public bool Boolean() => Consume(_next is Kind.True or Kind.False) == Kind.True;

    public string Text()
    {
        Consume(_next == Kind.Binary);
        return Encoding.UTF8.GetString(Take(Unsigned()));
    }

    private static Kind KindOf(int header) =>
        (Kind)(header & 15) is > Kind.None and <= Kind.Struct and var kind ? kind : throw Malformed();

    // A field holds a boolean in its type, but a collection spends a byte on each.
    private static Kind ItemKindOf(int header) => (Kind)Math.Max((int)KindOf(header), (int)Kind.Byte);

    private static InvalidDataException Malformed() => Damage.Of("the metadata are malformed");

    private Kind Consume(bool isExpected)
    {
        (Kind kind, _next) = (_next, Kind.None);
        return isExpected ? kind : throw Malformed();
    }

    private void Enter(Kind kind) => Consume(_next == kind && ++_depth <= MaxDepth);

    private Kind Skip()
    {
        Kind kind = _next;
        switch (kind)
        {
            case >= Kind.Byte and <= Kind.Int64:
                Integer();
                break;
            case Kind.Double or Kind.Binary:
                Take(kind == Kind.Double ? sizeof(double) : Unsigned());
                break;
            case Kind.List or Kind.Set:
                List(reader => reader.Skip());
                break;
            case Kind.Map:
                throw Malformed();
            case Kind.Struct:
                _ = Fields().Count();
                break;
        }

        _next = Kind.None;
        return kind;
    }

    private ulong Unsigned()
    {
        ReadOnlySpan<byte> rest = bytes.AsSpan(Position);
        ulong value = Varint.Read(ref rest);
        Position = bytes.Length - rest.Length;
        return value;
    }

    private ReadOnlySpan<byte> Take(ulong count)
    {
        Damage.Unless(count <= (ulong)(bytes.Length - Position), "the metadata end early");
        Position += (int)count;
        return bytes.AsSpan(Position - (int)count, (int)count);
    }
}
