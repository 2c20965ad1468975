namespace KllrGpu.Rows;

/// <summary>Consecutive rows of a batch, the frame to take their terms in, and the sums to add those to.</summary>
internal readonly record struct Segment(int Start, int Count, int Frame, int Target)
{
    /// <summary>Every row in every frame.</summary>
    public static Segment[] Everywhere(int rows, int frames) =>
        [.. Enumerable.Range(0, frames).Select(frame => new Segment(0, rows, frame, frame))];
}
