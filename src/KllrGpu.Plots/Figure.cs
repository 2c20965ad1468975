using KllrGpu.Plots.Drawing;
using KllrGpu.Plots.Panels;

namespace KllrGpu.Plots;

/// <summary>A figure from <see cref="Figures"/>, which is drawn each time that it is saved.</summary>
public sealed class Figure
{
    internal Figure(string name, Sheet sheet) => (Name, Sheet) = (name, sheet);

    /// <summary>The kind of figure, such as <c>summary</c>. It holds nothing from the data, so suits a file.</summary>
    public string Name { get; }

    /// <summary>What cannot be drawn as it was asked for, such as unknown LaTeX or points beyond the frame.</summary>
    public IReadOnlyList<string> Warnings => field ??= [.. Shortfalls.Of(Name, Sheet)];

    internal Sheet Sheet { get; }

    /// <summary>Writes the figure to a stream, which stays open.</summary>
    public void Save(Stream stream, FigureFormat format)
    {
        ArgumentNullException.ThrowIfNull(stream);

        // Skia calls a stream from native code, through which an exception cannot pass, so it gets only memory.
        stream.Write(Encoders.Encode(Sheet, format));
    }

    /// <summary>Writes a file, which appears whole or not at all.</summary>
    /// <param name="path">Ends in <c>.png</c>, <c>.svg</c> or <c>.pdf</c>.</param>
    /// <exception cref="ArgumentException">It has another ending.</exception>
    public void Save(string path)
    {
        ArgumentNullException.ThrowIfNull(path);
        FigureFormat format = Path.GetExtension(path).ToLowerInvariant() switch
        {
            ".png" => FigureFormat.Png,
            ".svg" => FigureFormat.Svg,
            ".pdf" => FigureFormat.Pdf,
            _ => throw new ArgumentException($"'{path}' must end in .png, .svg or .pdf.", nameof(path)),
        };
        string draft = Path.Join(Path.GetDirectoryName(path), $".kllr-{Guid.NewGuid():N}.part");
        try
        {
            File.WriteAllBytes(draft, Encoders.Encode(Sheet, format));
            File.Move(draft, path, overwrite: true);
        }
        catch when (File.Exists(draft))
        {
            File.Delete(draft);
            throw;
        }
    }
}
