using KllrGpu.Catalogs.Binary;

namespace KllrGpu.Catalogs.Hdf5.Structure;

/// <summary>A name in a group.</summary>
/// <param name="Name">The name.</param>
/// <param name="Address">The object that a hard link names.</param>
/// <param name="Path">The path that a soft or external link names.</param>
/// <param name="File">The file that an external link names.</param>
internal sealed record Link(string Name, long Address = Cursor.Undefined, string? Path = null, string? File = null)
{
    /// <summary>The links of a group, in order of name, whichever of the three ways it stores them.</summary>
    public static List<Link> In(ObjectHeader group)
    {
        List<Link> links = [.. group.All(MessageType.Link).Select(Parse)];
        if (group.Find(MessageType.SymbolTable) is { } table)
        {
            links.AddRange(InSymbolTable(table));
        }
        else if (group.Find(MessageType.LinkInfo) is { } info)
        {
            links.AddRange(InHeap(info));
        }

        links.Sort((a, b) => string.CompareOrdinal(a.Name, b.Name));
        return links;
    }

    private static Link Parse(Cursor message)
    {
        message.Version(1, 1, "link message");
        int flags = message.Byte();
        int type = (flags & 8) != 0 ? message.Byte() : 0;
        int orderAndEncoding = ((flags & 4) != 0 ? 8 : 0) + ((flags & 16) != 0 ? 1 : 0);
        string name = message.Text(message.Skip(orderAndEncoding).Unsigned(1 << (flags & 3)));
        return type switch
        {
            0 => new Link(name, message.Address()),
            1 => new Link(name, Path: message.Text(message.UInt16())),
            64 => new Link(name, File: message.Skip(3).ZeroEndedText(), Path: message.ZeroEndedText()),
            _ => new Link(name),
        };
    }

    private static IEnumerable<Link> InHeap(Cursor info)
    {
        int flags = info.Skip(1).Byte();
        long address = info.Skip((flags & 1) != 0 ? 8 : 0).Address();
        if (address == Cursor.Undefined)
        {
            return [];
        }

        var heap = new FractalHeap(info.Container, address);
        return new BTree2(info.Container, info.Address()).Records().Select(
            record => Parse(heap.Find(record.Skip(4)) ?? throw new InvalidDataException("a link's name is too long")));
    }

    private static IEnumerable<Link> InSymbolTable(Cursor table)
    {
        Container container = table.Container;
        var pending = new Stack<long>([table.Address()]);
        Cursor heap = container.ReadAtMost(table.Address(), 32).Expect("HEAP"u8).Skip(4);
        long size = heap.Length();
        Cursor names = container.Read(heap.Skip(container.LengthBytes).Address(), size);
        HashSet<long> seen = [];
        while (pending.TryPop(out long address))
        {
            BTree1Node node = BTree1Node.Read(container, address, BTree1Node.GroupType, container.LengthBytes);
            foreach ((_, long child) in node.Children)
            {
                Damage.Unless(seen.Add(child), "a B-tree reaches a node twice");
                if (node.Level > 0)
                {
                    pending.Push(child);
                    continue;
                }

                foreach (Link link in InSymbolNode(container, child, names))
                {
                    yield return link;
                }
            }
        }
    }

    private static IEnumerable<Link> InSymbolNode(Container container, long address, Cursor names)
    {
        const int SoftLink = 2;
        int count = container.Read(address, 8).Expect("SNOD"u8).Skip(2).UInt16();
        Cursor entries = container.Read(address + 8, count * (container.LengthBytes + container.AddressBytes + 24));
        while (entries.Remaining > 0)
        {
            string name = names.At(entries.Length()).ZeroEndedText();
            long header = entries.Address();
            Cursor cache = entries.Take(24);
            yield return cache.UInt32() == SoftLink
                ? new Link(name, Path: names.At(cache.Skip(4).UInt32()).ZeroEndedText())
                : new Link(name, header);
        }
    }
}
