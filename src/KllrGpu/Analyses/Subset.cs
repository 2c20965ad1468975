namespace KllrGpu.Analyses;

/// <summary>One subset of a split.</summary>
/// <param name="Name">What results call it.</param>
/// <param name="Low">Its lower edge, or its one value.</param>
/// <param name="High">Its upper edge, or its one value.</param>
internal sealed record Subset(string Name, double Low, double High)
{
    /// <summary>One beyond the edges that were given is shown only if it has rows.</summary>
    public bool IsOuter => double.IsInfinity(Low) || double.IsInfinity(High);
}
