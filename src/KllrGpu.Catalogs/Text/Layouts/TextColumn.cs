namespace KllrGpu.Catalogs.Text.Layouts;

/// <summary>One column of a text table.</summary>
/// <param name="Name">The name.</param>
/// <param name="Type">The declared type, or what the first rows suggest.</param>
internal sealed record TextColumn(string Name, string Type)
{
    public string? Unit { get; init; }

    public bool DecimalComma { get; init; }

    /// <summary>The bytes that the column takes, if the table is of fixed width.</summary>
    public FixedPlace? Place { get; init; }

    /// <summary>The text that the file declares to mean "missing".</summary>
    public string? MissingMark { get; init; }

    /// <summary><see cref="MissingMark"/> as a number, if it is one.</summary>
    public double? MissingValue { get; init; }

    public IReadOnlyList<int> Shape { get; init; } = [];

    /// <summary>The product of <see cref="Shape"/>.</summary>
    public long Elements { get; init; } = 1;

    public ColumnInfo Describe() => new(Name, Type) { Unit = string.IsNullOrEmpty(Unit) ? null : Unit, Shape = Shape };
}
