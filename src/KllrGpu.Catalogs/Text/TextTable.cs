using KllrGpu.Catalogs.Tables;
using KllrGpu.Catalogs.Text.Bytes;
using KllrGpu.Catalogs.Text.Layouts;
using KllrGpu.Catalogs.Text.Rows;
using KllrGpu.Data;

namespace KllrGpu.Catalogs.Text;

/// <summary>A table in a text file. Each block of its lines becomes a chunk.</summary>
internal sealed class TextTable(TextSource source, TextLayout layout, int blockBytes) : ITable
{
    /// <summary>Stays in a core's cache, and fits a pooled array of 1 MiB even with the rest of a line.</summary>
    public const int BlockBytes = 1_000_000;

    public string Name => layout.Section.Name;

    public IReadOnlyList<ColumnInfo> Columns { get; } = [.. layout.Columns.Select(column => column.Describe())];

    /// <summary>Whether the file names its columns, rather than leaving them to be numbered.</summary>
    public bool HasNames => layout.HasNames;

    public IEnumerable<Chunk> Read(IReadOnlyList<Field> fields, int threads, CancellationToken cancellation)
    {
        long rows = 0;
        long line = layout.Section.FirstLine;
        long? totalLine = null;
        byte[] unfinished = [];
        IEnumerable<PendingBlock> blocks =
            source.Blocks(layout.Section.Start, layout.Section.End, blockBytes, cancellation);
        foreach ((BlockParser guess, double progress) in ParseAhead.Run(blocks, Parse, threads))
        {
            using BlockParser parser = unfinished.Length == 0 ? guess : Rejoin(unfinished, guess);
            totalLine = parser.HasFilledRow ? line + parser.TotalLine : totalLine;
            line += parser.Lines;
            if (parser.Fault is not null || parser.Rest.Length > TextBlock.MaxLineBytes)
            {
                throw source.Fault(line, parser.Fault ?? "a quote is opened and not closed within 16 MiB");
            }

            cancellation.ThrowIfCancellationRequested();
            unfinished = parser.Rest.ToArray();
            (parser.Rows.FirstRow, parser.Rows.Progress) = (rows, progress);
            rows += parser.Rows.Rows;
            if (parser.Rows.Rows > 0)
            {
                yield return parser.Rows;
            }
        }

        if (unfinished.Length > 0)
        {
            throw source.Fault(line, "a quote is opened and never closed. The file may be truncated");
        }

        if (totalLine is { } total && !layout.TotalIsCategory)
        {
            throw source.Fault(total, "the last row is labelled as a total or mean. Remove it, or start it with #");
        }

        BlockParser Parse(TextBlock block) => new(layout, fields, block);

        BlockParser Rejoin(byte[] start, BlockParser wrong)
        {
            using (wrong)
            {
                wrong.Rows.Dispose();
                return Parse(new TextBlock(start, wrong.Block.Text));
            }
        }
    }
}
