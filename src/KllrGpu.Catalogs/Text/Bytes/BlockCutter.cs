using KllrGpu.Catalogs.Binary;

namespace KllrGpu.Catalogs.Text.Bytes;

/// <summary>
/// Cuts text at line ends into blocks. A line beyond the limit is cut short at a length that still breaks the limit,
/// and whoever splits the block reports it, since only they can number the line.
/// </summary>
internal static class BlockCutter
{
    private const int ProbeBytes = 4096;

    /// <summary>Reads only around the cuts, so that the threads that parse also share the reading.</summary>
    public static IEnumerable<PendingBlock> Cut(BinaryFile file, long start, long end, int blockBytes)
    {
        byte[] probe = new byte[ProbeBytes];
        for (long cut; start < end; start = cut)
        {
            cut = NextLine(file, Math.Min(end, start + blockBytes), end, probe);
            long offset = start;
            int length = (int)(cut - start);
            yield return new PendingBlock(() => Load(file, offset, length), (double)cut / file.Length, cut == end);
        }
    }

    /// <summary>Reads text that can only be had in order.</summary>
    public static IEnumerable<PendingBlock> Cut(DecodedText text, long start, long end, int blockBytes)
    {
        byte[] rest = [];
        for (bool last = false; !last;)
        {
            // Growing with an unfinished line keeps the copying in proportion to its length.
            int wanted = (int)Math.Min(Math.Max(blockBytes, rest.Length), end - start);
            var block = new TextBlock(rest.Length + wanted);
            rest.CopyTo(block.Buffer, 0);
            int read = text.ReadAtMost(start, block.Buffer.AsSpan(rest.Length, wanted));
            start += read;
            last = read < wanted || start == end;

            Span<byte> filled = block.Buffer.AsSpan(0, rest.Length + read);
            int cut = filled.LastIndexOfAny((byte)'\n', (byte)'\r') + 1;
            cut = last || filled.Length - cut > TextBlock.MaxLineBytes ? filled.Length : cut;
            rest = filled[cut..].ToArray();
            block.Seal(cut);
            yield return new PendingBlock(() => block, text.Progress, last);
        }
    }

    private static long NextLine(BinaryFile file, long from, long end, byte[] probe)
    {
        long at = from;
        while (at < end && at - from <= TextBlock.MaxLineBytes)
        {
            Span<byte> bytes = probe.AsSpan(0, (int)Math.Min(probe.Length, end - at));
            file.ReadExactly(at, bytes);
            if (bytes.IndexOfAny((byte)'\n', (byte)'\r') is >= 0 and var found)
            {
                return at + found + 1;
            }

            at += bytes.Length;
        }

        return at;
    }

    private static TextBlock Load(BinaryFile file, long offset, int length)
    {
        var block = new TextBlock(length);
        file.ReadExactly(offset, block.Buffer.AsSpan(0, length));
        return block.Seal(length);
    }
}

/// <summary>A block whose place is known, though it may not have been read yet.</summary>
/// <param name="Load">Gives the block, once, on any thread.</param>
/// <param name="Progress">The share of the file up to the block's end.</param>
/// <param name="IsLast">Whether no block follows.</param>
internal sealed record PendingBlock(Func<TextBlock> Load, double Progress, bool IsLast);
