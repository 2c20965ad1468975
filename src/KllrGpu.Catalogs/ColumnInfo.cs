namespace KllrGpu.Catalogs;

/// <summary>What a file says of one of its columns.</summary>
/// <param name="Name">The name. For HDF5 it is the dataset's path, without the leading slash.</param>
/// <param name="Type">The stored type, such as <c>float32</c> or <c>text</c>.</param>
public sealed record ColumnInfo(string Name, string Type)
{
    /// <summary>The shape of one row's value: empty for a single number, [3] for a position.</summary>
    public IReadOnlyList<int> Shape { get; init; } = [];

    /// <summary>The unit, if the file gives one.</summary>
    public string? Unit { get; init; }

    /// <summary>The number of rows, if the file gives it.</summary>
    public long? Rows { get; init; }

    /// <summary>Why the column cannot be read as numbers, or null if it can.</summary>
    public string? Unreadable { get; init; }
}
