using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace KllrGpu.Catalogs.Binary;

/// <summary>All first bytes, then all second ones, and so on: HDF5's shuffle, Parquet's byte stream split.</summary>
internal static class BytePlanes
{
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static PooledBytes Join(ReadOnlySpan<byte> planes, int width)
    {
        int count = planes.Length / width;
        var output = new PooledBytes(planes.Length);
        Span<byte> elements = output.Span;
        int done = BitConverter.IsLittleEndian && width is 4 or 8 ? JoinVectors(planes, elements, count, width) : 0;
        for (int plane = 0; plane < width && done < count; plane++)
        {
            for (int element = done; element < count; element++)
            {
                elements[(element * width) + plane] = planes[(plane * count) + element];
            }
        }

        planes[(count * width)..].CopyTo(elements[(count * width)..]);
        return output;
    }

    /// <summary>Joins as many elements as fill whole vectors, and returns their number.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static int JoinVectors(ReadOnlySpan<byte> planes, Span<byte> elements, int count, int width)
    {
        Span<Vector<uint>> low = stackalloc Vector<uint>[4];
        Span<Vector<uint>> high = stackalloc Vector<uint>[4];
        int done = 0;
        for (; done <= count - Vector<byte>.Count; done += Vector<byte>.Count)
        {
            Span<byte> target = elements.Slice(done * width, Vector<byte>.Count * width);
            JoinFour(planes[done..], count, width == 4 ? MemoryMarshal.Cast<byte, Vector<uint>>(target) : low);
            if (width == 8)
            {
                JoinFour(planes[(done + (4 * count))..], count, high);
                Span<Vector<ulong>> words = MemoryMarshal.Cast<byte, Vector<ulong>>(target);
                for (int part = 0; part < 4; part++)
                {
                    words[2 * part] = Vector.WidenLower(low[part]) | (Vector.WidenLower(high[part]) << 32);
                    words[(2 * part) + 1] = Vector.WidenUpper(low[part]) | (Vector.WidenUpper(high[part]) << 32);
                }
            }
        }

        return done;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void JoinFour(ReadOnlySpan<byte> planes, int count, Span<Vector<uint>> words)
    {
        (Vector<ushort> lowFirst, Vector<ushort> lowLast) = JoinTwo(planes, count);
        (Vector<ushort> highFirst, Vector<ushort> highLast) = JoinTwo(planes[(2 * count)..], count);
        words[0] = Vector.WidenLower(lowFirst) | (Vector.WidenLower(highFirst) << 16);
        words[1] = Vector.WidenUpper(lowFirst) | (Vector.WidenUpper(highFirst) << 16);
        words[2] = Vector.WidenLower(lowLast) | (Vector.WidenLower(highLast) << 16);
        words[3] = Vector.WidenUpper(lowLast) | (Vector.WidenUpper(highLast) << 16);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static (Vector<ushort> First, Vector<ushort> Last) JoinTwo(ReadOnlySpan<byte> planes, int count)
    {
        (Vector<byte> low, Vector<byte> high) = (new(planes), new(planes[count..]));
        return (
            Vector.WidenLower(low) | (Vector.WidenLower(high) << 8),
            Vector.WidenUpper(low) | (Vector.WidenUpper(high) << 8));
    }
}
