using System.Buffers.Binary;
using System.Text;
using KllrGpu.Catalogs.Binary;

namespace KllrGpu.Catalogs.Hdf5.Structure;

/// <summary>Reads the little-endian fields of one structure in turn, and never beyond its end.</summary>
internal sealed class Cursor(ReadOnlyMemory<byte> bytes, Container container)
{
    /// <summary>An address that points nowhere, or a length without limit: all bits set, in the file.</summary>
    public const long Undefined = -1;

    public Container Container => container;

    public int Position { get; private set; }

    public int Remaining => bytes.Length - Position;

    public ReadOnlyMemory<byte> Bytes(long count)
    {
        Damage.Unless(count >= 0 && count <= Remaining, "a structure is shorter than its fields");
        Position += (int)count;
        return bytes.Slice(Position - (int)count, (int)count);
    }

    /// <summary>The next bytes, as a structure of their own.</summary>
    public Cursor Take(long count) => new(Bytes(count), container);

    /// <summary>A separate cursor at an offset into the same structure.</summary>
    public Cursor At(long offset) => new Cursor(bytes, container).Skip(offset);

    public Cursor Skip(long count)
    {
        Bytes(count);
        return this;
    }

    /// <summary>Skips the padding that rounds a field of <paramref name="length"/> bytes up to eight.</summary>
    public void SkipPadding(long length) => Skip(-length & 7);

    public int Byte() => Bytes(1).Span[0];

    public int UInt16() => BinaryPrimitives.ReadUInt16LittleEndian(Bytes(2).Span);

    public long UInt32() => Unsigned(4);

    public long Unsigned(int size) => checked((long)Bits(size));

    public long UnsignedOrUndefined(int size) =>
        Bits(size) is var bits && bits == ulong.MaxValue >> (64 - (8 * size)) ? Undefined : checked((long)bits);

    public long Address() => UnsignedOrUndefined(container.AddressBytes);

    public long Length() => Unsigned(container.LengthBytes);

    /// <summary>Text that fills a field, or ends early with a zero byte.</summary>
    public string Text(long size) => Encoding.UTF8.GetString(Bytes(size).Span).Split('\0')[0];

    public string ZeroEndedText() => Text(bytes.Span[Position..].IndexOf((byte)0) is >= 0 and var end ? end + 1 : -1);

    public int Version(int oldest, int newest, string structure)
    {
        int version = Byte();
        return version >= oldest && version <= newest
            ? version
            : throw new InvalidDataException($"version {version} of the {structure} is unknown");
    }

    public Cursor Expect(ReadOnlySpan<byte> signature) => Bytes(signature.Length).Span.SequenceEqual(signature)
        ? this
        : throw Damage.Of($"a structure lacks its signature {Encoding.ASCII.GetString(signature)}");

    /// <summary>Reads a checksum, and compares it with that of all that came before.</summary>
    public void VerifyChecksum() =>
        Damage.Unless(Lookup3.Hash(bytes.Span[..Position]) == UInt32(), "a structure fails its checksum");

    /// <summary>Verifies the checksum that ends the structure, and gives what lies between here and there.</summary>
    public Cursor Verified()
    {
        Cursor body = Take(Remaining - 4);
        VerifyChecksum();
        return body;
    }

    private ulong Bits(int size)
    {
        Damage.Unless(size <= sizeof(ulong), "an integer is wider than 64 bits");
        Span<byte> padded = stackalloc byte[sizeof(ulong)];
        Bytes(size).Span.CopyTo(padded);
        return BinaryPrimitives.ReadUInt64LittleEndian(padded);
    }
}
