using System.Globalization;
using System.Runtime.CompilerServices;
using System.Text;
using csFastFloat;

namespace KllrGpu.Catalogs.Text.Rows;

/// <summary>Reads numbers, each to the nearest double, the same way in every locale.</summary>
internal static class NumberText
{
    /// <summary>More than any double takes when written out in full.</summary>
    private const int MaxLength = 1200;

    private static ReadOnlySpan<byte> TypographicMinus => "−"u8;

    /// <summary>Reads the usual forms, such as <c>-1.5e3</c>, after any spaces.</summary>
    public static bool TryPlain(ReadOnlySpan<byte> text, out double value)
    {
        while (text is [(byte)' ', ..])
        {
            text = text[1..];
        }

        // The parser stops quietly at the first byte that it does not know: it would read 1.5D+03 as 1.5.
        value = 0;
        return text is [.., >= (byte)'0' and <= (byte)'9']
            && FastDoubleParser.TryParseDouble(text, out int consumed, out value)
            && consumed == text.Length;
    }

    /// <summary>Also reads Fortran's exponents, infinities, truth values and, if allowed, a decimal comma.</summary>
    [SkipLocalsInit]
    public static bool TryAny(ReadOnlySpan<byte> content, bool decimalComma, out double value)
    {
        value = 0;
        if (content.IsEmpty || content.Length > MaxLength)
        {
            return false;
        }

        Span<byte> buffer = stackalloc byte[MaxLength];
        int length = 0;
        for (int at = 0; at < content.Length; at++)
        {
            bool minus = content[at] == TypographicMinus[0] && content[at..].StartsWith(TypographicMinus);
            buffer[length++] = content[at] switch
            {
                (byte)'D' or (byte)'d' => (byte)'e',
                (byte)',' when decimalComma => (byte)'.',
                var letter => minus ? (byte)'-' : letter,
            };
            at += minus ? TypographicMinus.Length - 1 : 0;
        }

        ReadOnlySpan<byte> text = buffer[..length];
        return TryPlain(text, out value)
            || TryInfinity(text, out value)
            || TryTruth(text, out value)
            || (text[^1] is (byte)'.' or (>= (byte)'0' and <= (byte)'9')
                && double.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out value));
    }

    /// <summary>Whether the mark in a number may be there to group thousands, as in 1,234 but not 0,123.</summary>
    public static bool MayGroupThousands(ReadOnlySpan<byte> content, byte mark)
    {
        content = content.StartsWith(TypographicMinus) ? content[TypographicMinus.Length..] : content.TrimStart("+-"u8);
        return content is [>= (byte)'1' and <= (byte)'9', .., _, _, _, _] and { Length: <= 7 }
            && content[^4] == mark
            && !content[..^4].ContainsAnyExceptInRange((byte)'0', (byte)'9')
            && !content[^3..].ContainsAnyExceptInRange((byte)'0', (byte)'9');
    }

    public static bool TryInfinity(ReadOnlySpan<byte> text, out double value)
    {
        ReadOnlySpan<byte> unsigned = text is [(byte)'+' or (byte)'-', .. var rest] ? rest : text;
        value = text is [(byte)'-', ..] ? double.NegativeInfinity : double.PositiveInfinity;
        return Ascii.EqualsIgnoreCase(unsigned, "inf"u8) || Ascii.EqualsIgnoreCase(unsigned, "infinity"u8);
    }

    private static bool TryTruth(ReadOnlySpan<byte> text, out double value)
    {
        value = Ascii.EqualsIgnoreCase(text, "true"u8) ? 1 : 0;
        return value == 1 || Ascii.EqualsIgnoreCase(text, "false"u8);
    }
}
