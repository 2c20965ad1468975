using System.Globalization;
using System.Text;
using KllrGpu.Catalogs.Binary;
using KllrGpu.Catalogs.Text.Rows;

namespace KllrGpu.Catalogs.Fits;

/// <summary>Lays out the row of an ASCII table, as in section 7.2 of the FITS standard 4.0.</summary>
internal static class AsciiColumns
{
    private const int MaxWidth = 128;

    public static RecordMember Describe(FitsField field, int rowBytes)
    {
        string[] sizes = field.Form[1..].Split('.', 2);
        int decimals = 0;
        if (field.Form[0] is not ('A' or 'I' or 'F' or 'E' or 'D')
            || !int.TryParse(sizes[0], NumberStyles.None, null, out int width)
            || (sizes.Length > 1 && !int.TryParse(sizes[1], NumberStyles.None, null, out decimals)))
        {
            throw field.Malformed("TFORM");
        }

        if (field.Form[0] == 'A' || width is 0 or > MaxWidth)
        {
            return field.Unreadable("text", "it holds text");
        }

        long start = field.Count("TBCOL", max: rowBytes - width + 1L) - 1;
        NumberFormat format = field.Scaled(new FortranNumber(field, width, field.Form[0] == 'I' ? 0 : decimals));
        return start >= 0
            ? new RecordMember(field.Info(format.Name), (int)start, format)
            : throw field.Malformed("TBCOL");
    }

    private sealed class FortranNumber(FitsField field, int width, int decimals) : NumberFormat("number", width)
    {
        private readonly byte[] _missing = Encoding.Latin1.GetBytes(field.Text("TNULL") ?? "");

        public override void Decode(ReadOnlySpan<byte> bytes, int stride, Span<double> values)
        {
            Span<byte> scratch = stackalloc byte[2 * MaxWidth];
            for (int row = 0; row < values.Length; row++)
            {
                // The standard reads a blank field as 0, but catalogs leave it blank for a missing value.
                ReadOnlySpan<byte> text = bytes.Slice(row * stride, Size).Trim((byte)' ');
                values[row] = text.IsEmpty || text.SequenceEqual(_missing) ? double.NaN : Parse(text, scratch);
            }
        }

        // An exponent may start with D, or with only its sign. Without a point, the last digits are the decimals.
        private double Parse(ReadOnlySpan<byte> text, Span<byte> scratch)
        {
            int length = 0;
            foreach (byte symbol in text)
            {
                if ((char)symbol is '+' or '-' && length > 0 && (char)scratch[length - 1] is not ('E' or 'e'))
                {
                    scratch[length++] = (byte)'E';
                }

                scratch[length++] = (char)symbol is 'D' or 'd' ? (byte)'E' : symbol;
            }

            if (!double.TryParse(scratch[..length], NumberStyles.Float, CultureInfo.InvariantCulture, out double value)
                && !NumberText.TryInfinity(text, out value))
            {
                throw field.Fault($"'{Encoding.Latin1.GetString(text)}' is not a number");
            }

            return text.Contains((byte)'.') ? value : value / Math.Pow(10, decimals);
        }
    }
}
