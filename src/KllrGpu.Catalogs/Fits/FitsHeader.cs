using System.Globalization;
using System.Text;
using KllrGpu.Catalogs.Binary;

namespace KllrGpu.Catalogs.Fits;

/// <summary>Reads from an offset until the buffer is full or the file ends, and returns the bytes read.</summary>
internal delegate int ReadAt(long offset, Span<byte> bytes);

/// <summary>The keywords of one header and data unit (HDU), as in section 4 of the FITS standard 4.0.</summary>
internal sealed class FitsHeader(BinaryFile file, int number)
{
    public const int BlockBytes = 2880;

    private const int CardBytes = 80;
    private const int MaxBlocks = 10_000;

    private readonly Dictionary<string, string> _values = [];

    public BinaryFile File => file;

    /// <summary>The HDU's place in the file. The primary one is 0.</summary>
    public int Number => number;

    public string Place => $"HDU {number}";

    public long DataOffset { get; private set; }

    /// <summary>The size of the data, without the padding to a whole block.</summary>
    public long DataBytes { get; private set; }

    public long NextOffset => DataOffset + ((DataBytes + BlockBytes - 1) / BlockBytes * BlockBytes);

    /// <summary>Reads the header at an offset, or gives null if the file has no more.</summary>
    public static FitsHeader? Read(BinaryFile file, ReadAt read, long offset, int number)
    {
        var header = new FitsHeader(file, number);
        byte[] block = new byte[BlockBytes];
        int length = read(offset, block);
        if (number > 0 && !block.StartsWith("XTENSION"u8))
        {
            // Some writers leave blanks at the end. Anything else may be rows that a wrong size would drop.
            return block.AsSpan(0, length).ContainsAnyExcept("\0 \r\n"u8)
                ? throw header.Fault($"no extension starts at byte {offset}, so the file is truncated or corrupt")
                : null;
        }

        int blocks = 1;
        while (!header.AddCards(block.AsSpan(0, length)))
        {
            if (length < BlockBytes || blocks == MaxBlocks)
            {
                throw header.Fault("the header has no END, so the file is truncated or corrupt");
            }

            length = read(offset + (blocks++ * BlockBytes), block);
        }

        header.DataOffset = offset + (blocks * BlockBytes);
        header.DataBytes = header.MeasureData();
        return header;
    }

    public CatalogException Fault(string cause) => file.Fault(Place, cause);

    /// <summary>A keyword's value, unquoted, or null if it is absent or blank.</summary>
    public string? Text(string keyword) => _values.GetValueOrDefault(keyword) is { Length: > 0 } text ? text : null;

    /// <summary>A size or count that the header must give, unless it has a default.</summary>
    public long Count(string keyword, long max = long.MaxValue, long? absent = null)
    {
        if (Text(keyword) is not { } text)
        {
            return absent ?? throw Fault($"the keyword {keyword} is missing");
        }

        return long.TryParse(text, CultureInfo.InvariantCulture, out long value) && value >= 0 && value <= max
            ? value
            : throw Fault($"{keyword} is '{text}', not a whole number from 0 to {max}");
    }

    private static string ParseValue(string field)
    {
        if (field is not ['\'', ..])
        {
            return field.Split('/')[0].TrimEnd();
        }

        // Within a string, two quotes stand for one.
        int end = 1;
        while (end < field.Length && (field[end] != '\'' || field.AsSpan(end).StartsWith("''")))
        {
            end += field[end] == '\'' ? 2 : 1;
        }

        return field[1..end].Replace("''", "'").Trim();
    }

    /// <summary>Takes the keywords of one block, and says whether it ends the header.</summary>
    private bool AddCards(ReadOnlySpan<byte> block)
    {
        for (; block.Length >= CardBytes; block = block[CardBytes..])
        {
            string card = Encoding.Latin1.GetString(block[..CardBytes]);
            string keyword = card[..8].TrimEnd(' ', '\0');
            if (keyword == "END")
            {
                return true;
            }

            if (card[8] == '=')
            {
                _values.TryAdd(keyword, ParseValue(card[9..].TrimStart()));
            }
        }

        return false;
    }

    // |BITPIX| / 8 × GCOUNT × (PCOUNT + NAXIS1 × … × NAXISn), where random groups leave NAXIS1 out.
    private long MeasureData()
    {
        const long MaxBytes = 1L << 53;
        int elementBytes = Text("BITPIX")?.TrimStart('+') switch
        {
            "8" => 1,
            "16" => 2,
            "32" or "-32" => 4,
            "64" or "-64" => 8,
            var other => throw Fault($"BITPIX is '{other}', not 8, 16, 32, 64, -32 or -64"),
        };
        long axes = Count("NAXIS", max: 999);
        double elements = axes == 0 ? 0 : 1;
        for (int axis = number == 0 && Text("GROUPS") == "T" ? 2 : 1; axis <= axes; axis++)
        {
            elements *= Count($"NAXIS{axis}");
        }

        // Doubles are exact up to the limit, and cannot wrap round beyond it.
        double bytes = (Count("PCOUNT", absent: 0) + elements) * Count("GCOUNT", absent: 1) * elementBytes;
        return bytes < MaxBytes ? (long)bytes : throw Fault("the header claims more data than any file holds");
    }
}
