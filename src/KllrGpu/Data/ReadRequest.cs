namespace KllrGpu.Data;

/// <summary>What one pass over a catalog needs.</summary>
/// <param name="Columns">The columns, as the user typed them. One may be named more than once.</param>
internal sealed record ReadRequest(IReadOnlyList<string> Columns)
{
    /// <summary>The most threads that a reader may keep busy with parsing or decompressing ahead.</summary>
    public int Threads { get; init; } = Environment.ProcessorCount;

    /// <summary>The chunks of files before this one are not wanted, and may be left out.</summary>
    public int FirstFile { get; init; }

    public CancellationToken Cancellation { get; init; }
}
