using System.Text;

namespace KllrGpu.Catalogs.Text.Bytes;

/// <summary>Files that would otherwise be taken for a text table, and give a puzzling message.</summary>
internal static class ForeignFormats
{
    /// <summary>What the file is and what to do about it, or null if it may be a text table.</summary>
    public static string? Recognize(ReadOnlySpan<byte> first)
    {
        int controls = 0;
        foreach (byte letter in first)
        {
            controls += letter is < 9 or (> 13 and < 26) ? 1 : 0;
        }

        ReadOnlySpan<byte> text = first.StartsWith(Encoding.UTF8.Preamble) ? first[3..] : first;
        return first switch
        {
            [0xd0, 0xcf, 0x11, 0xe0, ..] => "this is a spreadsheet. Save it as CSV",
            [(byte)'B', (byte)'Z', (byte)'h', _, (byte)'1', (byte)'A', ..] => Compressed("bzip2"),
            [0xfd, (byte)'7', (byte)'z', ..] => Compressed("xz"),
            [0x28, 0xb5, 0x2f, 0xfd, ..] => Compressed("zstd"),
            _ when Starts(text, "<?xml") || Starts(text, "<VOTABLE") =>
                "this is XML, such as a VOTable. Save it as FITS or CSV",
            _ when Starts(text, "<!DOCTYPE") || Starts(text, "<html") =>
                "this is a web page, not a table. Its download may have failed",
            _ when Starts(text, "version https://git-lfs") =>
                "this is a Git LFS pointer. Fetch the data with 'git lfs pull'",
            _ when controls > first.Length / 32 && controls > 1 =>
                "this is not text, nor the start of an HDF5, FITS, Parquet or NumPy file. It may be corrupt",
            _ => null,
        };
    }

    private static string Compressed(string tool) => $"this file is packed with {tool}. Unpack it, or use gzip";

    private static bool Starts(ReadOnlySpan<byte> text, string prefix) =>
        text.Length >= prefix.Length && Ascii.EqualsIgnoreCase(text[..prefix.Length], prefix);
}
