using System.Buffers.Binary;
using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using KllrGpu.Catalogs.Binary;

namespace KllrGpu.Catalogs.Parquet;

/// <summary>Turns the pages of one column chunk into doubles, with NaN for nulls.</summary>
/// <param name="file">The file.</param>
/// <param name="column">The column.</param>
/// <param name="codec">How the pages are compressed.</param>
/// <param name="perRow">The number of values that every row must have.</param>
internal sealed class PageDecoder(BinaryFile file, ParquetColumn column, Codec codec, int perRow)
{
    private const int MaxPageBytes = 2000 << 20;

    private readonly NumberFormat _format = column.Member.Format!;

    public double[] ReadDictionary(PageHeader page)
    {
        Damage.Unless(page.UnpackedBytes >= PlainBytes(page.Values), "a dictionary is shorter than its values");
        using PooledBytes bytes = Unpack(page);
        double[] values = new double[page.Values];
        ReadValues(bytes.Span, ValueEncoding.Plain, values, []);
        return values;
    }

    /// <summary>Reads a data page, whose first value is number <paramref name="first"/> of its chunk.</summary>
    public PooledBytes ReadData(PageHeader page, long first, double[] dictionary)
    {
        using PooledBytes unpacked = Unpack(page);
        using var levelBytes = new PooledBytes(column.PresentLevel > 0 ? page.Values * sizeof(int) : 0);
        ReadOnlySpan<byte> bytes = unpacked.Span;
        Span<int> levels = MemoryMarshal.Cast<byte, int>(levelBytes.Span);
        bool isV2 = page.Type == PageType.DataV2;
        ReadLevels(ref bytes, column.Lists, page.RepetitionEncoding, isV2 ? page.RepetitionBytes : null, levels);
        if (column.Lists > 0)
        {
            CheckListLengths(levels, first);
        }

        ReadLevels(ref bytes, column.PresentLevel, page.DefinitionEncoding, isV2 ? page.DefinitionBytes : null, levels);
        Damage.Unless(!levels.ContainsAnyExceptInRange(0, column.PresentLevel), "a definition level is out of range");
        var output = new PooledBytes(page.Values * sizeof(double));
        Span<double> values = MemoryMarshal.Cast<byte, double>(output.Span);
        int present = column.PresentLevel > 0 ? levels.Count(column.PresentLevel) : values.Length;
        if (present > 0)
        {
            ReadValues(bytes, page.Encoding, values[..present], dictionary);
        }

        SpreadAroundNulls(values, present, levels, column.PresentLevel);
        return output;
    }

    // Nulls are not stored, so the values move back to their rows, starting with the last.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void SpreadAroundNulls(Span<double> values, int present, ReadOnlySpan<int> levels, int presentLevel)
    {
        for (int index = values.Length - 1; index >= present; index--)
        {
            values[index] = levels[index] == presentLevel ? values[--present] : double.NaN;
        }
    }

    private static void ReadLevels(
        ref ReadOnlySpan<byte> bytes, int highest, ValueEncoding encoding, int? length, Span<int> levels)
    {
        if (highest == 0)
        {
            bytes = bytes[(length ?? 0)..];
            return;
        }

        ReadOnlySpan<byte> runs = encoding == ValueEncoding.RunLength
            ? TakeRuns(ref bytes, length)
            : throw Unsupported(encoding);
        PackedIntegers.ReadRuns(runs, BitOperations.Log2((uint)highest) + 1, levels);
    }

    private static ReadOnlySpan<byte> TakeRuns(scoped ref ReadOnlySpan<byte> bytes, int? length)
    {
        int start = length is null ? sizeof(int) : 0;
        int count = length ?? (BinaryPrimitives.TryReadInt32LittleEndian(bytes, out int stated) ? stated : -1);
        Damage.Unless(count >= 0 && count <= bytes.Length - start, "a page is shorter than its levels");
        ReadOnlySpan<byte> runs = bytes.Slice(start, count);
        bytes = bytes[(start + count)..];
        return runs;
    }

    private static InvalidDataException Unsupported(ValueEncoding encoding) =>
        new($"the encoding {encoding} is not supported for this column");

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void LookUp(ReadOnlySpan<int> indexes, double[] dictionary, Span<double> values)
    {
        for (int index = 0; index < values.Length; index++)
        {
            int entry = indexes[index];
            values[index] = (uint)entry < (uint)dictionary.Length
                ? dictionary[entry]
                : throw Damage.Of("a value is missing from its dictionary");
        }
    }

    private long PlainBytes(int values) =>
        column.Type == PhysicalType.Boolean ? (values + 7L) / 8 : (long)values * _format.Size;

    private PooledBytes Unpack(PageHeader page)
    {
        // No encoding takes much more than the plain values, and their count has been checked against the footer's.
        long bound = (page.Values * (_format.Size + 8L)) + (1 << 16);
        if (Math.Max(bound, page.Values * 16L) > MaxPageBytes)
        {
            throw new InvalidDataException($"a page of {page.Values} values is too large. Write smaller row groups");
        }

        long levels = (long)page.RepetitionBytes + page.DefinitionBytes;
        Damage.Unless(
            page.UnpackedBytes <= bound && levels <= Math.Min(page.StoredBytes, page.UnpackedBytes),
            "a page's sizes contradict one another");
        PooledBytes stored = file.ReadPooled(page.DataOffset, page.StoredBytes);
        Damage.Unless(
            page.Checksum is null || page.Checksum == Codecs.Checksum(stored.Span), "a page fails its checksum");
        if (codec == Codec.None || !page.IsCompressed)
        {
            Damage.Unless(page.StoredBytes == page.UnpackedBytes, "a page's sizes contradict one another");
            return stored;
        }

        using (stored)
        {
            var unpacked = new PooledBytes(page.UnpackedBytes);
            stored.Span[..(int)levels].CopyTo(unpacked.Span);
            Codecs.Unpack(codec, stored.Span[(int)levels..], unpacked.Span[(int)levels..]);
            return unpacked;
        }
    }

    // Repetition level 0 starts a row.
    private void CheckListLengths(ReadOnlySpan<int> levels, long first)
    {
        int element = (int)(first % perRow);
        foreach (int level in levels)
        {
            if ((level == 0) != (element == 0))
            {
                throw new InvalidDataException("its rows hold lists of varying length");
            }

            element = element + 1 == perRow ? 0 : element + 1;
        }
    }

    private void ReadValues(ReadOnlySpan<byte> bytes, ValueEncoding encoding, Span<double> values, double[] dictionary)
    {
        bool hasDictionary = encoding is ValueEncoding.Dictionary or ValueEncoding.PlainDictionary;
        if (hasDictionary || column.Type == PhysicalType.Boolean)
        {
            ReadIndexed(bytes, encoding, values, dictionary);
            return;
        }

        int size = _format.Size;
        if (encoding == ValueEncoding.DeltaBinaryPacked && column.Type is PhysicalType.Int32 or PhysicalType.Int64)
        {
            using var sums = new PooledBytes(values.Length * size);
            PackedIntegers.ReadDeltas(bytes, sums.Span, size);
            _format.Decode(sums.Span, size, values);
            return;
        }

        if (encoding is not (ValueEncoding.Plain or ValueEncoding.ByteStreamSplit))
        {
            throw Unsupported(encoding);
        }

        // fastparquet pads its pages with up to eight bytes. Any other excess means that the type or count is wrong.
        long excess = bytes.Length - PlainBytes(values.Length);
        Damage.Unless(
            excess == 0 || (excess is > 0 and <= 8 && encoding == ValueEncoding.Plain),
            "a page's size does not match its number of values");
        using PooledBytes? joined = encoding == ValueEncoding.ByteStreamSplit ? BytePlanes.Join(bytes, size) : null;
        _format.Decode(joined is null ? bytes : joined.Span, size, values);
    }

    private static void ReadIndexed(
        ReadOnlySpan<byte> bytes, ValueEncoding encoding, Span<double> values, double[] dictionary)
    {
        using var indexBytes = new PooledBytes(values.Length * sizeof(int));
        Span<int> indexes = MemoryMarshal.Cast<byte, int>(indexBytes.Span);
        switch (encoding)
        {
            case ValueEncoding.Dictionary or ValueEncoding.PlainDictionary:
                Damage.Unless(!bytes.IsEmpty, "a page lacks its values");
                PackedIntegers.ReadRuns(bytes[1..], width: bytes[0], indexes);
                break;
            case ValueEncoding.Plain:
                PackedIntegers.ReadPacked(bytes, width: 1, indexes);
                dictionary = [0, 1];
                break;
            case ValueEncoding.RunLength:
                PackedIntegers.ReadRuns(TakeRuns(ref bytes, length: null), width: 1, indexes);
                dictionary = [0, 1];
                break;
            default:
                throw Unsupported(encoding);
        }

        LookUp(indexes, dictionary, values);
    }
}
