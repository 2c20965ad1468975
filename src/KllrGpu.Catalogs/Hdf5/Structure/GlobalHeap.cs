using KllrGpu.Catalogs.Binary;

namespace KllrGpu.Catalogs.Hdf5.Structure;

/// <summary>The heap that holds strings of varying length, and the mappings of virtual datasets.</summary>
internal static class GlobalHeap
{
    private const int PrefixBytes = 16;

    /// <summary>Reads a heap ID, and gives the object that it names.</summary>
    public static Cursor Find(Cursor id)
    {
        Container container = id.Container;
        long address = id.Address();
        long wanted = id.UInt32();
        long size = container.Read(address, PrefixBytes).Expect("GCOL"u8).Skip(4).Length();
        Cursor objects = container.Read(address, size).Skip(PrefixBytes);
        while (true)
        {
            Cursor prefix = objects.Take(PrefixBytes);
            int index = prefix.UInt16();
            Damage.Unless(index != 0, "an object is missing from the global heap");
            Cursor body = objects.Take(prefix.Skip(6).Length());
            if (index == wanted)
            {
                return body;
            }

            objects.SkipPadding(body.Remaining);
        }
    }
}
