using System.Globalization;
using System.Numerics;
using KllrGpu.Catalogs.Binary;

namespace KllrGpu.Catalogs.Fits;

/// <summary>Lays out the row of a binary table, as in section 7.3 of the FITS standard 4.0.</summary>
internal static class BinaryColumns
{
    public static List<RecordMember> Describe(FitsHeader header, FitsField[] fields, int rowBytes)
    {
        List<RecordMember> members = [];
        long offset = 0;
        foreach (FitsField field in fields)
        {
            (int repeat, char code) = ParseForm(field);
            members.Add(header.Text("ZTABLE") == "T"
                ? field.Unreadable("compressed", "the table is tile-compressed. Unpack the file with funpack")
                : Describe(field, repeat, code) with { Offset = (int)offset });
            offset += (((long)repeat * ElementBits(field, code)) + 7) / 8;
        }

        return offset == rowBytes
            ? members
            : throw header.Fault($"the columns take {offset} bytes in all, but NAXIS1 is {rowBytes}");
    }

    private static (int Repeat, char Code) ParseForm(FitsField field)
    {
        string form = field.Form;
        int digits = form.AsSpan().IndexOfAnyExceptInRange('0', '9');
        int repeat = 1;
        return digits == 0 || (digits > 0 && int.TryParse(form[..digits], CultureInfo.InvariantCulture, out repeat))
            ? (repeat, form[digits])
            : throw field.Malformed("TFORM");
    }

    private static int ElementBits(FitsField field, char code) => code switch
    {
        'X' => 1,
        'L' or 'B' or 'A' => 8,
        'I' => 16,
        'J' or 'E' => 32,
        'K' or 'D' or 'C' or 'P' => 64,
        'M' or 'Q' => 128,
        _ => throw field.Malformed("TFORM"),
    };

    private static RecordMember Describe(FitsField field, int repeat, char code)
    {
        int size = ElementBits(field, code) / 8;
        return code switch
        {
            'A' => field.Unreadable("text", "it holds text"),
            'P' or 'Q' => field.Unreadable("array", "its rows hold arrays of varying length"),
            _ when repeat == 0 => field.Unreadable("empty", "its rows hold no values"),
            'X' => new BitArray(field.Info("bit").With(shape: Shape(field, repeat))),
            'L' => Numbers(new Logical()),
            'B' => Numbers(Integer<byte>(field, size)),
            'I' => Numbers(Integer<short>(field, size)),
            'J' => Numbers(Integer<int>(field, size)),
            'K' => Numbers(Integer<long>(field, size)),
            'E' or 'D' => Numbers(field.Scaled(NumberFormat.Float(size, bigEndian: true)!)),
            _ when field.IsScaled => field.Unreadable($"complex{8 * size}", "it holds scaled complex numbers"),
            _ => new RecordMember(
                field.Info($"complex{8 * size}").With(shape: [.. Shape(field, repeat), 2]),
                0,
                NumberFormat.Float(size / 2, bigEndian: true)),
        };

        RecordMember Numbers(NumberFormat format) =>
            new(field.Info(format.Name).With(shape: Shape(field, repeat)), 0, format);
    }

    private static NumberFormat Integer<T>(FitsField field, int size)
        where T : unmanaged, IBinaryInteger<T>, IMinMaxValue<T>
    {
        Int128? missing = null;
        if (field.Text("TNULL") is { } text)
        {
            missing = Int128.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out Int128 value)
                ? value
                : throw field.Malformed("TNULL");
        }

        // These offsets store the types that FITS lacks: signed bytes, and wider integers without a sign.
        bool signed = size > 1;
        bool flipped = field.Scale == 1 && field.Zero == (signed ? Math.ScaleB(1, (8 * size) - 1) : -128);
        if (flipped && missing is { } physical && IsPhysical<T>(physical))
        {
            missing = physical - (Int128)field.Zero;
        }

        NumberFormat plain = NumberFormat.Integer(size, signed != flipped, bigEndian: true)!;
        return flipped ? new FitsInteger<T>(plain.Name, flipped, missing)
            : field.Scaled(missing is null ? plain : new FitsInteger<T>(plain.Name, flipped, missing));
    }

    /// <summary>
    /// TNULL should be a stored value, but astropy gives the physical one. That shows if it cannot be a stored value,
    /// or is NumPy's default for masked integers: 999999, cut to the type's size.
    /// </summary>
    private static bool IsPhysical<T>(Int128 missing)
        where T : IBinaryInteger<T> =>
        missing != Int128.CreateTruncating(T.CreateSaturating(missing))
        || missing == Int128.CreateTruncating(T.CreateTruncating(999_999));

    // TDIM lists the fastest axis first, and may leave elements unused.
    private static int[] Shape(FitsField field, int repeat)
    {
        int[] axes = [.. (field.Text("TDIM") ?? "").Trim('(', ')').Split(',').Reverse().Select(Length)];
        double elements = axes.Aggregate(1.0, (product, axis) => product * axis);
        return repeat == 1 ? [] : elements >= 1 && elements <= repeat ? axes : [repeat];

        static int Length(string axis) =>
            int.TryParse(axis, CultureInfo.InvariantCulture, out int length) ? Math.Max(0, length) : 0;
    }

    private sealed record BitArray(ColumnInfo Info) : RecordMember(Info, 0, null)
    {
        public override IStoredColumn In(RecordStore store, int element) =>
            new RecordColumn(store, Offset + (element / 8), new Bit(7 - (element % 8)));
    }

    private sealed class Bit(int shift) : NumberFormat("bit", 1)
    {
        public override void Decode(ReadOnlySpan<byte> bytes, int stride, Span<double> values)
        {
            for (int row = 0; row < values.Length; row++)
            {
                values[row] = (bytes[row * stride] >> shift) & 1;
            }
        }
    }

    private sealed class Logical() : NumberFormat("bool", 1)
    {
        public override void Decode(ReadOnlySpan<byte> bytes, int stride, Span<double> values)
        {
            for (int row = 0; row < values.Length; row++)
            {
                values[row] = (char)bytes[row * stride] switch { 'T' => 1, 'F' => 0, _ => double.NaN };
            }
        }
    }
}
