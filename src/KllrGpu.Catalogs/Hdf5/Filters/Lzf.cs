using System.Runtime.CompilerServices;
using KllrGpu.Catalogs.Binary;

namespace KllrGpu.Catalogs.Hdf5.Filters;

/// <summary>h5py's fast compressor: runs of literal bytes, and references to earlier output.</summary>
internal static class Lzf
{
    /// <summary>The longest reference takes 3 bytes and stands for 264.</summary>
    public const int MaxRatio = 88;

    private const string Overrun = "the LZF filter cannot unpack the chunk";

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static PooledBytes Undo(ReadOnlySpan<byte> input, PooledBytes output)
    {
        Span<byte> bytes = output.Span;
        int written = 0;
        for (int read = 0; read < input.Length;)
        {
            int control = input[read++];
            int length = control >> 5;
            if (length == 0)
            {
                length = control + 1;
                Damage.Unless(length <= input.Length - read && length <= bytes.Length - written, Overrun);
                input.Slice(read, length).CopyTo(bytes[written..]);
                read += length;
                written += length;
                continue;
            }

            Damage.Unless((length == 7 ? 2 : 1) <= input.Length - read, Overrun);
            length += 2 + (length == 7 ? input[read++] : 0);
            int distance = ((control & 31) << 8) + input[read++] + 1;
            Damage.Unless(distance <= written && length <= bytes.Length - written, Overrun);

            // A reference may overlap its own output, so it is copied a byte at a time.
            for (int end = written + length; written < end; written++)
            {
                bytes[written] = bytes[written - distance];
            }
        }

        output.Shorten(written);
        return output;
    }
}
