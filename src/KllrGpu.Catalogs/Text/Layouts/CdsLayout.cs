using System.Globalization;
using KllrGpu.Catalogs.Binary;
using KllrGpu.Catalogs.Text.Bytes;
using KllrGpu.Catalogs.Text.Rows;

namespace KllrGpu.Catalogs.Text.Layouts;

/// <summary>
/// The fixed-width tables of CDS and the AAS journals. A "Byte-by-byte Description" gives their columns, either above
/// the rows or in a file named ReadMe beside them.
/// </summary>
internal static class CdsLayout
{
    private const string Heading = "Byte-by-byte Description";

    public static bool IsRule(ReadOnlySpan<byte> line) =>
        line.TrimEnd((byte)' ') is { Length: >= 20 } rule && !rule.ContainsAnyExcept((byte)'-', (byte)'=');

    /// <summary>Reads a description above the rows.</summary>
    public static TextLayout? TryRead(TextHead head)
    {
        if (head.Block.Text.IndexOf("yte-by-"u8) < 0 || head.Lines().FirstOrDefault(IsHeading) is not { } heading)
        {
            return null;
        }

        List<HeadLine> lines = [.. head.Lines().Where(line => line.Start > heading.Start)];
        if (lines.Exists(line => IsHeading(line) || line.Text.StartsWith("(End)", StringComparison.Ordinal)))
        {
            throw head.Fault(heading.Start, "this is a ReadMe. Name the data file beside it, such as table1.dat");
        }

        TextColumn[] columns = Columns(head, heading, lines, out int end);

        // Notes may follow in any number of ruled sections. A rule with nothing after it closes the rows.
        HeadLine last = lines[end..^1].FindLast(line => IsRule(head, line)) ?? lines[end];
        return new TextLayout("CDS", Dialect.WholeLines, columns, head.From(last.End));
    }

    /// <summary>Reads the description in a ReadMe of the same folder, if it has one of this file.</summary>
    public static TextLayout? TryReadBeside(TextHead head, string path)
    {
        string readMe = Path.Join(Path.GetDirectoryName(path), "ReadMe");
        using BinaryFile? file = File.Exists(readMe) ? BinaryFile.TryOpen(readMe, readMe) : null;
        if (file is null || file.ReadBytes(0, (int)Math.Min(file.Length, 1 << 18), "start").IndexOf("yte-by-"u8) < 0)
        {
            return null;
        }

        string name = Path.GetFileName(path.EndsWith(".gz", StringComparison.Ordinal) ? path[..^3] : path);
        var source = new TextSource(file);
        using var text = new TextHead(source, new Section(source.Start), default);
        if (text.Lines().FirstOrDefault(line => IsHeading(line) && Describes(line, name)) is not { } heading)
        {
            return null;
        }

        List<HeadLine> lines = [.. text.Lines().Where(line => line.Start > heading.Start)];
        return new TextLayout("CDS", Dialect.WholeLines, Columns(text, heading, lines, out _), head.Section);
    }

    private static bool IsHeading(HeadLine line) => line.Text.StartsWith(Heading, StringComparison.OrdinalIgnoreCase);

    private static bool IsRule(TextHead head, HeadLine line) => IsRule(head.Block.Text[line.Start..line.End]);

    private static bool Describes(HeadLine heading, string name) =>
        heading.Text[(heading.Text.IndexOf(':') + 1)..].Split([' ', ','], StringSplitOptions.RemoveEmptyEntries)
            .Any(pattern => Tables.Glob.Matches(pattern, name));

    /// <summary>Reads the lines between the second and third rules, and gives the index of the third.</summary>
    private static TextColumn[] Columns(TextHead head, HeadLine heading, List<HeadLine> lines, out int end)
    {
        int first = lines.FindIndex(line => IsRule(head, line));
        int second = first < 0 ? -1 : lines.FindIndex(first + 1, line => IsRule(head, line));
        end = second < 0 ? -1 : lines.FindIndex(second + 1, line => IsRule(head, line));
        List<TextColumn> columns = end < 0 ? [] : [.. lines[(second + 1)..end].Select(Column).OfType<TextColumn>()];
        if (columns.Count == 0)
        {
            throw head.Fault(heading.Start, "the byte-by-byte description is incomplete");
        }

        return [.. columns.Select(column => column with { Place = WithGaps(column.Place!) })];

        FixedPlace WithGaps(FixedPlace place) =>
            place with { GapBefore = place.Start > 0 && IsGap(place.Start - 1), GapAfter = IsGap(place.End) };

        bool IsGap(int at) => !columns.Exists(column => column.Place!.Start <= at && at < column.Place.End);
    }

    /// <summary>Reads <c>42- 47 F6.2 mag Jmag ?=99 ...</c>. Other lines continue an explanation.</summary>
    private static TextColumn? Column(HeadLine line)
    {
        int length = line.Text.TakeWhile(letter => char.IsAsciiDigit(letter) || letter is '-' or ' ').Count();
        string[] bytes = line.Text[..length].Split('-', StringSplitOptions.TrimEntries);
        string[] words = line.Text[length..].Split(' ', 4, StringSplitOptions.RemoveEmptyEntries);
        if (bytes.Length > 2
            || !int.TryParse(bytes[0], CultureInfo.InvariantCulture, out int from)
            || !int.TryParse(bytes[^1], CultureInfo.InvariantCulture, out int to)
            || from < 1
            || to < from
            || words is not [['A' or 'I' or 'F' or 'E' or 'D', >= '0' and <= '9', ..] format, var unit, var name, ..])
        {
            return null;
        }

        string? mark = words.Length > 3 ? MissingMark(words[3]) : null;
        return new TextColumn(name, format[0] switch { 'A' => "text", 'I' => "integer", _ => "number" })
        {
            Unit = unit.Trim('-').Length == 0 ? null : unit,
            Place = new FixedPlace(from - 1, to),
            MissingMark = mark,
            MissingValue = double.TryParse(mark, CultureInfo.InvariantCulture, out double value) ? value : null,
        };
    }

    /// <summary>An explanation may open with a star, limits in brackets, and then <c>?=</c> and a mark.</summary>
    private static string? MissingMark(string explanation)
    {
        int at = explanation.IndexOf("?=", StringComparison.Ordinal);
        return at >= 0 && explanation[..at].Trim('*', ' ') is [] or ['[' or ']', .., '[' or ']']
            ? explanation[(at + 2)..].Split(' ')[0].TrimEnd('+', '=')
            : null;
    }
}
