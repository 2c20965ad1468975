namespace KllrGpu.Storage;

/// <summary>The fields of a CSV file.</summary>
internal static class Csv
{
    /// <summary>The shortest text that reads back exactly.</summary>
    public static string Number(double value) => value.ToString(CultureInfo.InvariantCulture);

    /// <summary>The same, followed by a separator, and without allocating.</summary>
    public static void Write<T>(TextWriter writer, T number, char separator)
        where T : ISpanFormattable
    {
        Span<char> text = stackalloc char[32];
        number.TryFormat(text, out int length, default, CultureInfo.InvariantCulture);
        text[length] = separator;
        writer.Write(text[..(length + 1)]);
    }

    /// <summary>An apostrophe stops a spreadsheet from running a name as a formula.</summary>
    public static string Text(string? name)
    {
        name ??= "";
        name = name is ['\t' or '\r', ..] || name.TrimStart() is ['=' or '+' or '-' or '@', ..] ? "'" + name : name;
        return name.Any(",;\"\r\n\t".Contains) ? $"\"{name.Replace("\"", "\"\"")}\"" : name;
    }
}
