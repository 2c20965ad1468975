using System.Buffers.Binary;
using System.Numerics;

namespace KllrGpu.Catalogs.Hdf5.Structure;

/// <summary>Bob Jenkins's lookup3 hash, the checksum of the structures that HDF5 1.8 and later added.</summary>
internal static class Lookup3
{
    private const int BlockBytes = 12;

    public static uint Hash(ReadOnlySpan<byte> bytes)
    {
        // Each round works on the three words in rotating roles.
        Span<uint> words = stackalloc uint[3];
        words.Fill(0xdeadbeef + (uint)bytes.Length);
        if (bytes.IsEmpty)
        {
            return words[2];
        }

        for (; bytes.Length > BlockBytes; bytes = bytes[BlockBytes..])
        {
            Add(words, bytes);
            ReadOnlySpan<int> mixing = [4, 6, 8, 16, 19, 4];
            for (int round = 0; round < mixing.Length; round++)
            {
                ref uint changed = ref words[round % 3];
                ref uint previous = ref words[(round + 2) % 3];
                changed = (changed - previous) ^ BitOperations.RotateLeft(previous, mixing[round]);
                previous += words[(round + 1) % 3];
            }
        }

        Span<byte> padded = stackalloc byte[BlockBytes];
        bytes.CopyTo(padded);
        Add(words, padded);
        ReadOnlySpan<int> finishing = [14, 11, 25, 16, 4, 14, 24];
        for (int round = 0; round < finishing.Length; round++)
        {
            ref uint changed = ref words[(round + 2) % 3];
            uint previous = words[(round + 1) % 3];
            changed = (changed ^ previous) - BitOperations.RotateLeft(previous, finishing[round]);
        }

        return words[2];
    }

    private static void Add(Span<uint> words, ReadOnlySpan<byte> block)
    {
        for (int word = 0; word < words.Length; word++)
        {
            words[word] += BinaryPrimitives.ReadUInt32LittleEndian(block[(4 * word)..]);
        }
    }
}
