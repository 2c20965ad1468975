namespace KllrGpu.Sums;

/// <summary>
/// Consecutive realizations, whose sums and solutions lie side by side. <see cref="OnePerFrame"/> is the data as
/// given, or for each frame the one realization that it names.
/// </summary>
internal readonly record struct Realizations(int First, int Count)
{
    /// <summary>Realizations are worked on in strips this wide: four 512-bit vectors, or a warp.</summary>
    public const int Strip = 32;

    public static Realizations OnePerFrame => default;

    /// <summary>The distance between two sums of one realization.</summary>
    public int Stride => Count == 0 ? 1 : (Count + Strip - 1) / Strip * Strip;
}
