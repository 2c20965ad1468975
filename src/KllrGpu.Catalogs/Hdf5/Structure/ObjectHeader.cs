using KllrGpu.Catalogs.Binary;

namespace KllrGpu.Catalogs.Hdf5.Structure;

/// <summary>The kinds of header message that bear on reading numbers.</summary>
internal enum MessageType
{
    Dataspace = 1,
    LinkInfo = 2,
    Datatype = 3,
    OldFillValue = 4,
    FillValue = 5,
    Link = 6,
    ExternalFiles = 7,
    Layout = 8,
    FilterPipeline = 11,
    Attribute = 12,
    Continuation = 16,
    SymbolTable = 17,
    AttributeInfo = 21,
}

/// <summary>The messages that describe one group or dataset.</summary>
internal sealed class ObjectHeader
{
    private const int SharedFlag = 2;

    private readonly List<(MessageType Type, int Flags, Cursor Body)> _messages = [];

    public ObjectHeader(Container container, long address)
    {
        Container = container;
        Address = address;
        Cursor prefix = container.ReadAtMost(address, 40);
        bool isOld = prefix.At(0).Byte() == 1;
        int flags = 0;
        if (isOld)
        {
            AddMessages(container.Read(address + 16, prefix.Skip(8).UInt32()), isOld, flags);
        }
        else
        {
            prefix.Expect("OHDR"u8).Version(2, 2, "object header");
            flags = prefix.Byte();
            int timesAndLimits = ((flags & 0x20) != 0 ? 16 : 0) + ((flags & 0x10) != 0 ? 4 : 0);
            long size = prefix.Skip(timesAndLimits).Unsigned(1 << (flags & 3));
            Cursor whole = container.Read(address, prefix.Position + size + 4);
            AddMessages(whole.Skip(prefix.Position).Verified(), isOld, flags);
        }

        // The list grows as continuations are read. Their total size is bounded, which also ends a cycle.
        long unread = container.File.Length;
        for (int index = 0; index < _messages.Count; index++)
        {
            if (_messages[index] is (MessageType.Continuation, _, Cursor body))
            {
                Cursor block = container.Read(body.Address(), body.Length());
                Damage.Unless((unread -= block.Remaining) >= 0, "an object header continues without end");
                AddMessages(isOld ? block : block.Expect("OCHK"u8).Verified(), isOld, flags);
            }
        }
    }

    public Container Container { get; }

    public long Address { get; }

    public bool IsGroup => Has(MessageType.SymbolTable) || Has(MessageType.LinkInfo);

    public bool IsDataset => Has(MessageType.Layout) || Has(MessageType.Dataspace);

    /// <summary>Follows a message that stands for one in another header, as a named datatype does.</summary>
    public static Cursor Follow(Cursor shared, MessageType type)
    {
        int version = shared.Version(1, 3, "shared message");
        if (shared.Byte() == 1 && version == 3)
        {
            throw new InvalidDataException("it uses a table of shared messages. Copy the file with h5repack");
        }

        long address = shared.Skip(version == 1 ? 6 + shared.Container.LengthBytes : 0).Address();
        return new ObjectHeader(shared.Container, address)._messages
            .FirstOrDefault(message => message.Type == type && (message.Flags & SharedFlag) == 0).Body
            ?? throw Damage.Of("a shared message points at nothing");
    }

    public bool Has(MessageType type) => _messages.Exists(message => message.Type == type);

    public IEnumerable<Cursor> All(MessageType type) => _messages
        .Where(message => message.Type == type)
        .Select(message => (message.Flags & SharedFlag) != 0 ? Follow(message.Body.At(0), type) : message.Body.At(0));

    public Cursor? Find(MessageType type) => All(type).FirstOrDefault();

    public Cursor Get(MessageType type) => Find(type) ?? throw Damage.Of($"the {type} message is missing");

    private void AddMessages(Cursor block, bool isOld, int headerFlags)
    {
        int unused = isOld ? 3 : (headerFlags & 4) != 0 ? 2 : 0;
        while (block.Remaining >= (isOld ? 5 : 4) + unused)
        {
            var type = (MessageType)(isOld ? block.UInt16() : block.Byte());
            int size = block.UInt16();
            _messages.Add((type, block.Byte(), block.Skip(unused).Take(size)));
        }
    }
}
