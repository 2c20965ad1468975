using KllrGpu.Rows;

namespace KllrGpu.Fitting;

/// <summary>
/// A response whose values run from exactly 0 to exactly 1, as a comparison's or a flag's do. Its mean is a fraction
/// of the rows, but a line through a window is not bound to that range.
/// </summary>
internal static class FractionResponse
{
    /// <summary>A window in which all rows are 0, or all are 1, gives that value only to rounding.</summary>
    private const double Rounding = 1e-8;

    public static bool IsOutOfRange(double mean, int column, RowTally tally) =>
        (tally.Lows[column], tally.Highs[column]) is (0, 1) && mean is < -Rounding or > 1 + Rounding;
}
