using KllrGpu.Catalogs.Binary;

namespace KllrGpu.Catalogs.Hdf5.Structure;

/// <summary>
/// One HDF5 file as its superblock describes it: a space of addresses, with a root group. This folder follows version
/// 3.0 of the HDF5 File Format Specification, and uses its names.
/// </summary>
internal sealed class Container
{
    private readonly long _base;

    public Container(BinaryFile file, long superblock)
    {
        File = file;
        _base = superblock;
        try
        {
            Cursor fields = Read(0, Math.Min(128, file.Length - superblock)).Skip(Signature.Length);
            int version = fields.Version(0, 3, "superblock");
            AddressBytes = fields.Skip(version < 2 ? 4 : 0).Byte();
            LengthBytes = fields.Byte();
            Damage.Unless(AddressBytes is 2 or 4 or 8 && LengthBytes is 2 or 4 or 8, "addresses have an odd size");
            long statedBase = fields.Skip(version switch { 0 => 9, 1 => 13, _ => 1 }).Address();
            long end = fields.Skip(AddressBytes).Address();
            Root = fields.Skip(version < 2 ? AddressBytes + LengthBytes : 0).Address();
            if (version >= 2)
            {
                fields.VerifyChecksum();
            }

            file.Require(superblock, (Int128)end - statedBase, "superblock");
        }
        catch (Exception error) when (Damage.IsFault(error))
        {
            throw file.Fault("superblock", Damage.Cause(error), error);
        }
    }

    public static ReadOnlySpan<byte> Signature => [0x89, (byte)'H', (byte)'D', (byte)'F', 0x0d, 0x0a, 0x1a, 0x0a];

    public BinaryFile File { get; }

    public int AddressBytes { get; }

    public int LengthBytes { get; }

    /// <summary>The address of the root group's object header.</summary>
    public long Root { get; }

    /// <summary>Finds the superblock, which may follow a user block of 512 bytes or any doubling of that.</summary>
    public static long? FindSuperblock(BinaryFile file)
    {
        for (long offset = 0; offset < file.Length; offset = Math.Max(512, 2 * offset))
        {
            if (file.HasAt(offset, Signature))
            {
                return offset;
            }
        }

        return null;
    }

    /// <summary>The offset in the file of a range of addresses, all of which must exist.</summary>
    public long Locate(long address, long bytes) => address >= 0 && bytes >= 0 && bytes <= File.Length - _base - address
        ? _base + address
        : throw Damage.Of($"{bytes} bytes should start at address {address}, but it has only {File.Length}");

    public Cursor Read(long address, long bytes)
    {
        Damage.Unless(bytes <= 1 << 30, "a structure claims more than 1 GiB");
        return new Cursor(File.ReadBytes(Locate(address, bytes), (int)bytes, "metadata"), this);
    }

    /// <summary>Reads a structure whose length is not yet known, or as much as the file holds.</summary>
    public Cursor ReadAtMost(long address, int bytes) =>
        Read(address, Math.Min(bytes, File.Length - Locate(address, 0)));
}
