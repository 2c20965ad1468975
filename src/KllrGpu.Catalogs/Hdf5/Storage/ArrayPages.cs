using KllrGpu.Catalogs.Binary;
using KllrGpu.Catalogs.Hdf5.Structure;

namespace KllrGpu.Catalogs.Hdf5.Storage;

/// <summary>What fixed and extensible arrays share: checksummed blocks, the large ones cut into pages.</summary>
internal sealed class ArrayPages(Container container, int entryBytes, int pageBits)
{
    public const int ChecksumBytes = 4;

    private readonly NodeCache<Cursor> _blocks = new();

    public int EntryBytes => entryBytes;

    public long PageEntries { get; } = pageBits <= 32 ? 1L << pageBits : throw Damage.Of("a page is too large");

    /// <summary>The signature, version, client and header address with which every block starts.</summary>
    public int PrefixBytes => 6 + container.AddressBytes;

    /// <summary>Whether a page has been written. The bitmap starts from the highest bit of each byte.</summary>
    public static bool IsWritten(Cursor bitmap, long page) =>
        ((bitmap.At(page / 8).Byte() << (int)(page % 8)) & 0x80) != 0;

    /// <summary>The bytes between a block's prefix and its checksum.</summary>
    public Cursor Block(long address, byte[] signature, long bytes) => _blocks.Get(address, () => container
        .Read(address, PrefixBytes + bytes + ChecksumBytes).Expect(signature).Skip(PrefixBytes - 4).Verified()).At(0);

    /// <summary>One of <paramref name="count"/> entries, whose pages follow one another from an address.</summary>
    public Cursor PagedEntry(long firstPage, long count, long index)
    {
        (long page, long entry) = Math.DivRem(index, PageEntries);
        long address = checked(firstPage + (page * ((PageEntries * entryBytes) + ChecksumBytes)));
        long bytes = Math.Min(PageEntries, count - (page * PageEntries)) * entryBytes;
        return Entry(_blocks.Get(address, () => container.Read(address, bytes + ChecksumBytes).Verified()), entry);
    }

    public Cursor Entry(Cursor entries, long index) =>
        entries.At(entries.Position + (index * entryBytes)).Take(entryBytes);
}
