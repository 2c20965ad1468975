namespace KllrGpu.Catalogs.Hdf5.Structure;

/// <summary>A few recently parsed nodes, so that searching an index takes few reads and fixed memory.</summary>
internal sealed class NodeCache<T>
{
    private const int Slots = 61;

    // Entries are immutable, so threads that race for a slot at worst parse a node twice.
    private readonly Entry?[] _entries = new Entry?[Slots];

    public T Get(long address, Func<T> parse)
    {
        ref Entry? slot = ref _entries[(ulong)address % Slots];
        if (Volatile.Read(ref slot) is not { } entry || entry.Address != address)
        {
            Volatile.Write(ref slot, entry = new Entry(address, parse()));
        }

        return entry.Node;
    }

    private sealed record Entry(long Address, T Node);
}
