using System.Text;
using System.Text.Unicode;

namespace KllrGpu.Catalogs.Text.Rows;

/// <summary>The text of one field.</summary>
internal static class Cell
{
    private static readonly string[] MissingMarks =
        ["NA", "N/A", "NaN", "-NaN", "+NaN", "null", "None", "-", "--", "---", "...", "#N/A", "<NA>", @"\N"];

    private static readonly string[] SpreadsheetErrors =
        ["#N/A", "#DIV/0!", "#VALUE!", "#REF!", "#NUM!", "#NAME?", "#NULL!"];

    private static readonly string[] TotalLabels = ["Total", "Totals", "Grand total", "Sum", "Mean", "Average"];

    private static ReadOnlySpan<byte> NoBreakSpace => [0xc2, 0xa0];

    /// <summary>A field without its padding and quotes.</summary>
    public static ReadOnlySpan<byte> Content(ReadOnlySpan<byte> field)
    {
        field = Trim(field);
        return field is [(byte)'"', .. var quoted, (byte)'"'] ? Trim(quoted) : field;
    }

    public static bool IsMissing(ReadOnlySpan<byte> content) => content.IsEmpty || IsAny(content, MissingMarks);

    /// <summary>Whether this is what a spreadsheet's user writes at the start of a row of totals.</summary>
    public static bool IsTotalLabel(ReadOnlySpan<byte> content) => IsAny(content.TrimEnd((byte)':'), TotalLabels);

    /// <summary>A row that starts with a spreadsheet's error must not vanish as a comment.</summary>
    public static bool StartsComment(ReadOnlySpan<byte> text)
    {
        if (text is not [(byte)'#', ..])
        {
            return false;
        }

        foreach (string error in SpreadsheetErrors)
        {
            if (text.Length >= error.Length && Ascii.Equals(text[..error.Length], error))
            {
                return false;
            }
        }

        return true;
    }

    /// <summary>Decodes a name, or a value for a message. What is not UTF-8 is taken as Latin-1.</summary>
    public static string Decode(ReadOnlySpan<byte> text) =>
        (Utf8.IsValid(text) ? Encoding.UTF8 : Encoding.Latin1).GetString(text);

    private static ReadOnlySpan<byte> Trim(ReadOnlySpan<byte> text)
    {
        for (int before = -1; before != text.Length;)
        {
            before = text.Length;
            text = text.Trim(" \t"u8);
            text = text.StartsWith(NoBreakSpace) ? text[2..] : text.EndsWith(NoBreakSpace) ? text[..^2] : text;
        }

        return text;
    }

    private static bool IsAny(ReadOnlySpan<byte> content, string[] words)
    {
        foreach (string word in words)
        {
            if (word.Length == content.Length && Ascii.EqualsIgnoreCase(content, word))
            {
                return true;
            }
        }

        return false;
    }
}
