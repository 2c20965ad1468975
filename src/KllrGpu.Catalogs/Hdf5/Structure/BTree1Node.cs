using KllrGpu.Catalogs.Binary;

namespace KllrGpu.Catalogs.Hdf5.Structure;

/// <summary>A node of a version 1 B-tree. The children of level 0 are the things that it indexes.</summary>
internal sealed record BTree1Node(int Level, (Cursor Key, long Address)[] Children)
{
    public const int GroupType = 0;
    public const int ChunkType = 1;

    public static BTree1Node Read(Container container, long address, int type, int keyBytes)
    {
        int prefixBytes = 8 + (2 * container.AddressBytes);
        Cursor prefix = container.Read(address, prefixBytes).Expect("TREE"u8);
        Damage.Unless(prefix.Byte() == type, "a B-tree node is of the wrong type");
        int level = prefix.Byte();
        int count = prefix.UInt16();
        Cursor entries = container.Read(address + prefixBytes, count * (keyBytes + container.AddressBytes));
        return new(level, [.. Enumerable.Range(0, count).Select(_ => (entries.Take(keyBytes), entries.Address()))]);
    }
}
