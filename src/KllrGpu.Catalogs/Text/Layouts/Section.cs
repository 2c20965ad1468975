namespace KllrGpu.Catalogs.Text.Layouts;

/// <summary>A run of whole lines of a file.</summary>
/// <param name="Start">The offset of the first line.</param>
/// <param name="End">The offset after the last line, or anything beyond the file's end.</param>
/// <param name="FirstLine">The number of the first line, from 1.</param>
internal sealed record Section(long Start, long End = long.MaxValue, long FirstLine = 1)
{
    /// <summary>The name of the table in it, if the file has several.</summary>
    public string Name { get; init; } = "";

    /// <summary>The byte that is counted to number lines: LF, or CR in a file whose lines end in that alone.</summary>
    public byte LineEnd { get; init; } = (byte)'\n';
}
