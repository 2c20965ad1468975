namespace KllrGpu.Catalogs.Text.Layouts;

/// <summary>
/// Infers the layout of a table that does not declare one. Whatever is not recognized as a title, names, units or a
/// rule is left among the data, where a fault is reported with its line.
/// </summary>
internal static class DelimitedLayout
{
    public static TextLayout Infer(TextHead head, bool quotes = true)
    {
        Sample sample = DialectChoice.Choose(head, quotes);
        CommentHeader? comment = Unambiguous(head, sample.CommentHeaders);
        SampleRow? header = sample.Header ?? (comment is null ? MisfitHeader(sample) : null);
        string[] names = header is null
            ? comment?.Names ?? []
            : CommentHeader.WithoutNumbers([.. header.Cells.Select(cell => cell.Text)]);
        int width = sample.Width == 0 || header != sample.Header ? names.Length : sample.Width;

        int start = Math.Max(sample.Start, header?.End ?? comment?.Line.End ?? AfterTitles(sample));
        List<SampleRow> data = sample.Rows.FindAll(row => row.Start >= start);
        SampleCell[]? units = comment?.Units;
        if (names.Length > 0 && data is [{ IsRule: false } first, .. var rest] && AreUnits(first, rest))
        {
            (units, start, data) = (first.Cells, first.End, rest);
        }

        if (names.Length > 0 && data is [{ IsRule: true } rule, .. var below])
        {
            (start, data) = (rule.End, below);
        }

        data.RemoveAll(row => row.Cells.Length != width);
        TextColumn[] columns = Columns(sample, width, names, units, data);
        return new TextLayout(Format(sample), sample.Dialect, columns, head.From(start))
        {
            HasNames = names.Length > 0,
            TotalIsCategory = data.SkipLast(1).Any(row => row.IsLabelledTotal),
        };
    }

    private static bool AreUnits(SampleRow row, List<SampleRow> below) =>
        (below is [{ IsRule: true } rule, ..] && rule.Cells.Any(cell => cell.Text.Length > 2) && !row.HasNumber)
        || (Units.AreIn(row.Cells) && !FillsOnlyTextColumns(row, below));

    /// <summary>A first row such as "K,," may be an object of class K whose numbers are missing.</summary>
    private static bool FillsOnlyTextColumns(SampleRow row, List<SampleRow> below) =>
        !row.Cells.Where((cell, column) =>
            cell.IsText && below.Any(other => other.Cells.ElementAtOrDefault(column) is { IsNumber: true })).Any();

    private static CommentHeader? Unambiguous(TextHead head, List<CommentHeader> headers) =>
        headers.Skip(1).Take(100).FirstOrDefault(other => other.Contradicts(headers[0])) is { } rival
            ? throw head.Fault(
                rival.Line.Start,
                $"this comment and another ('{headers[0].Line.Text}') name the columns differently. Remove one")
            : headers.FirstOrDefault();

    /// <summary>Words just above the numbers are the header even if they are too few or too many.</summary>
    private static SampleRow? MisfitHeader(Sample sample) =>
        sample.Rows.TakeWhile(row => !row.HasNumber).LastOrDefault(row => !row.IsRule) is { } row
        && row.Cells.Length != sample.Width
        && row.Cells.Count(cell => cell.IsText) > 1
            ? row
            : null;

    private static int AfterTitles(Sample sample) =>
        sample.Rows.TakeWhile(row => !row.HasNumber && row.Cells.Length != sample.Width).LastOrDefault()?.End ?? 0;

    private static TextColumn[] Columns(
        Sample sample, int width, string[] names, SampleCell[]? units, List<SampleRow> data)
    {
        var marks = new DecimalMarks(data.SelectMany(row => row.Cells), sample.Dialect.Separator);
        var columns = new TextColumn[width];
        for (int index = 0; index < width; index++)
        {
            List<SampleCell> cells = data.ConvertAll(row => row.Cells[index]);
            bool text = cells.Count(cell => cell.IsText) > cells.Count(cell => cell.IsNumber);
            string name = index < names.Length && names[index].Length > 0 ? names[index] : $"col{index + 1}";
            columns[index] = new TextColumn(name, text ? "text" : "number")
            {
                Unit = index < units?.Length ? Units.In(units[index]) : null,
                DecimalComma = marks.IsComma(cells),
            };
        }

        return columns;
    }

    private static string Format(Sample sample) =>
        CommentHeader.CountsTrees(sample.Comments) ? "consistent-trees"
        : sample.Comments.Exists(line => line.Text.StartsWith("#Rockstar", StringComparison.Ordinal)) ? "Rockstar"
        : sample.CommentHeaders is [{ Names: ["ID", "hostHalo", ..] }, ..] ? "AHF"
        : sample.Dialect.IsBlanks ? "text"
        : sample.Dialect.Separator == '\t' ? "TSV"
        : "CSV";
}
