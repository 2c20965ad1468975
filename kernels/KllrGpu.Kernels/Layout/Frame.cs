namespace KllrGpu.Kernels;

/// <summary>
/// Where sums are taken: a window or a cell, and a provisional line. Sums hold powers of the offsets u = x − origin
/// and of the residuals z = y − level − slope·u, which stay small however large x and y are. This type and
/// <see cref="Model"/> give the place of each value in a frame's run of doubles.
/// </summary>
internal static class Frame
{
    /// <summary>The grid point, or the centre of the cell.</summary>
    public const int Scale = 0;

    /// <summary>The width of the kernel, or of the cell.</summary>
    public const int Width = 1;

    /// <summary>The one realization that this frame sums, or <see cref="AsGiven"/>.</summary>
    public const int Realization = 2;

    /// <summary>The least scale among a cell's rows.</summary>
    public const int Low = 3;

    /// <summary>The greatest scale among a cell's rows.</summary>
    public const int High = 4;

    public const int Header = 5;

    public const double AsGiven = -1;

    public static int Origin(int regressor) => Header + regressor;

    /// <summary>The place of a frame's one realization among those from <paramref name="first"/>, else 0.</summary>
    public static int OwnRealization(double realization, int first) => realization < 0.0 ? 0 : (int)realization - first;
}
