using System.Buffers.Binary;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using KllrGpu.Catalogs.Binary;

namespace KllrGpu.Catalogs.Hdf5.Filters;

/// <summary>The filter that appends the sum of 16-bit words, and that of its running totals, modulo 65535.</summary>
internal static class Fletcher32
{
    private const uint Modulus = ushort.MaxValue;

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static PooledBytes Strip(PooledBytes chunk)
    {
        Damage.Unless(chunk.Length >= 4, "the chunk is too short for its checksum");
        uint stored = BinaryPrimitives.ReadUInt32LittleEndian(chunk.Span[^4..]);
        chunk.Shorten(chunk.Length - 4);

        ulong sum = 0;
        ulong sumOfSums = 0;
        ReadOnlySpan<ushort> words = MemoryMarshal.Cast<byte, ushort>(chunk.Span);
        while (!words.IsEmpty)
        {
            // Sums of this many words cannot overflow.
            ReadOnlySpan<ushort> batch = words[..Math.Min(words.Length, 1 << 20)];
            foreach (ushort word in batch)
            {
                sumOfSums += sum += BitConverter.IsLittleEndian ? BinaryPrimitives.ReverseEndianness(word) : word;
            }

            (sum, sumOfSums) = (sum % Modulus, sumOfSums % Modulus);
            words = words[batch.Length..];
        }

        if (chunk.Length % 2 == 1)
        {
            sumOfSums += sum += (ulong)chunk.Span[^1] << 8;
        }

        // HDF5 before 1.6.3 swapped the bytes of each half.
        uint swapped = ((stored & 0x00ff00ff) << 8) | ((stored >> 8) & 0x00ff00ff);
        Damage.Unless(
            Matches(stored, sum, sumOfSums) || Matches(swapped, sum, sumOfSums),
            "the chunk fails its fletcher32 checksum");
        return chunk;
    }

    private static bool Matches(uint stored, ulong sum, ulong sumOfSums) =>
        (stored & 0xffff) % Modulus == sum % Modulus && (stored >> 16) % Modulus == sumOfSums % Modulus;
}
