namespace KllrGpu.Catalogs.Text.Layouts;

/// <summary>The bytes of each line that one column takes.</summary>
/// <param name="Start">The first byte, from 0.</param>
/// <param name="End">The byte after the last.</param>
/// <param name="GapBefore">Whether the byte before belongs to no column.</param>
/// <param name="GapAfter">Whether the byte after belongs to no column.</param>
internal sealed record FixedPlace(int Start, int End, bool GapBefore = false, bool GapAfter = false)
{
    /// <summary>The column's part of a line, which may have lost its trailing spaces.</summary>
    public ReadOnlySpan<byte> In(ReadOnlySpan<byte> line) =>
        line[Math.Min(Start, line.Length)..Math.Min(End, line.Length)];

    /// <summary>Whether a number reaches into a gap, so that the column's bytes hold only a part of it.</summary>
    public bool IsOverrun(ReadOnlySpan<byte> line) =>
        (GapBefore && Joins(line, Start - 1, Start)) || (GapAfter && Joins(line, End, End - 1));

    private static bool Joins(ReadOnlySpan<byte> line, int gap, int edge) =>
        Math.Max(gap, edge) < line.Length && line[edge] != ' ' && "0123456789+-.eE"u8.Contains(line[gap]);
}
