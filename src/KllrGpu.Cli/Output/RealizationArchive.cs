using System.IO.Compression;
using System.Runtime.InteropServices;
using System.Text;

namespace KllrGpu.Cli.Output;

/// <summary>Every realization of every curve, as an .npz archive of plain arrays that numpy loads.</summary>
internal static class RealizationArchive
{
    private const long FormatVersion = 1;

    public static void Write(Analysis analysis, Stream stream)
    {
        (FitResult Fit, Curve Curve)[] curves =
            [.. analysis.Fits.SelectMany(fit => fit.Curves.Select(curve => (fit, curve)))];
        int points = analysis.Fits[0].Scales.Count;
        int count = analysis.Fits[0].Options.Bootstrap;
        using var archive = new ZipArchive(stream, ZipArchiveMode.Create, leaveOpen: true);
        Add(archive, "format_version", "i8", [], [new[] { FormatVersion }]);
        Add(archive, "scale", "f8", [points], [analysis.Fits[0].Scales.ToArray()]);
        AddTexts(archive, "subset", [.. curves.Select(each => each.Fit.Subset)]);
        AddTexts(archive, "quantity", [.. curves.Select(each => each.Curve.Name)]);
        AddTexts(archive, "y", [.. curves.Select(each => each.Curve.Y)]);
        AddTexts(archive, "other", [.. curves.Select(each => each.Curve.Other)]);
        Add(archive, "width", "f8", [curves.Length, points], curves.Select(each => each.Fit.Widths.ToArray()));
        Add(archive, "value", "f8", [curves.Length, points], curves.Select(each => each.Curve.Values.ToArray()));
        Add(
            archive, "realizations", "f8", [curves.Length, count, points],
            curves.SelectMany(each => Enumerable.Range(0, count).Select(each.Curve.Realization)));
    }

    private static void AddTexts(ZipArchive archive, string name, string?[] texts)
    {
        int[][] letters = [.. texts.Select(text => (text ?? "").EnumerateRunes().Select(rune => rune.Value).ToArray())];
        int length = Math.Max(1, letters.Max(text => text.Length));
        IEnumerable<int[]> padded = letters.Select(text => (int[])[.. text, .. new int[length - text.Length]]);
        Add(archive, name, $"U{length}", [texts.Length], padded);
    }

    /// <summary>One .npy file, whose values come in runs.</summary>
    private static void Add<T>(ZipArchive archive, string name, string type, int[] shape, IEnumerable<T[]> runs)
        where T : unmanaged
    {
        using Stream entry = archive.CreateEntry($"{name}.npy", CompressionLevel.NoCompression).Open();
        entry.Write(Header(type, shape));
        foreach (T[] run in runs)
        {
            entry.Write(MemoryMarshal.AsBytes(run.AsSpan()));
        }
    }

    /// <summary>Version 1: a magic string, the length of a text, and that text padded to 64 bytes.</summary>
    private static byte[] Header(string type, int[] shape)
    {
        const int Preamble = 10;
        char order = BitConverter.IsLittleEndian ? '<' : '>';
        string lengths = string.Concat(shape.Select(length => $"{length},"));
        string text = $"{{'descr': '{order}{type}', 'fortran_order': False, 'shape': ({lengths}), }}";
        text = text.PadRight((Preamble + text.Length + 64) / 64 * 64 - Preamble - 1) + "\n";
        byte[] size = [(byte)text.Length, (byte)(text.Length >> 8)];
        return [0x93, .. "NUMPY"u8, 1, 0, .. size, .. Encoding.ASCII.GetBytes(text)];
    }
}
