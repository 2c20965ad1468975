using KllrGpu.Sums;

namespace KllrGpu.Fitting;

/// <summary>Refuses a job that cannot fit in its memory, and sizes the batches of one that can.</summary>
internal sealed class MemoryPlan
{
    /// <summary>Larger batches than this are no faster.</summary>
    private const long MostWorking = 256L << 20;

    /// <summary>One point in one realization: its sums and its solution, and the same again if it is refined.</summary>
    private readonly long _perSolve;

    private readonly long _limit;

    /// <summary>The realizations of one fit.</summary>
    private readonly long _kept;

    private readonly long _working;

    public MemoryPlan(FitOptions options, SumLayout layout, long points, int curves)
    {
        long doubles = layout.Sums.Count + 2L * layout.Solution.Length;
        _perSolve = 2 * sizeof(double) * doubles;
        _limit = options.Memory ?? GC.GetGCMemoryInfo().TotalAvailableMemoryBytes;
        _limit = points * doubles > Array.MaxLength ? Math.Min(_limit, sizeof(double) * (long)Array.MaxLength) : _limit;
        _kept = sizeof(double) * points * curves * (options.Bootstrap + 8L);

        // The first rows, a batch, and a sorted batch.
        long rows = 3L * sizeof(double) * (layout.Model.Columns + 1) * Rows.RowSource.HeadRows;
        _working = rows + _perSolve * (points + Realizations.Strip);
        RequireRoomFor(1);
    }

    /// <summary>The bytes that are left for summaries and for batches.</summary>
    public long Spare { get; private set; }

    /// <summary>Sets memory aside for the results of some subsets.</summary>
    public void RequireRoomFor(int subsets)
    {
        long least = _working + subsets * _kept;
        Spare = least <= _limit ? _limit - least : throw new OptionException(
            nameof(FitOptions.Memory),
            $"This fit needs about {Size(least)} of memory, of which {Size(subsets * _kept)} hold the "
            + $"realizations, and may use {Size(_limit)}. Use fewer realizations, grid points or responses, or allow "
            + "more memory.");
    }

    /// <summary>The realizations of a batch, and the points to solve at a time.</summary>
    public (int Realizations, int Points) Batches(IMethod method, int points, int realizations)
    {
        const int Strip = Realizations.Strip;
        long working = Math.Min(MostWorking, Spare / 2);
        long fitting = working / (method.BytesPerRealization + _perSolve * points) / Strip;
        int strips = (realizations + Strip - 1) / Strip;
        int most = (int)Math.Clamp(fitting, 1, method.PreferredBatch / Strip), batches = (strips + most - 1) / most;
        int batch = (strips + batches - 1) / batches * Strip;
        return (batch, (int)Math.Clamp(working / (_perSolve * batch), 1, points));
    }

    private static string Size(long bytes) => bytes switch
    {
        < 1 << 20 => FormattableString.Invariant($"{bytes / 1024.0:0.#} KiB"),
        < 1 << 30 => FormattableString.Invariant($"{bytes / (double)(1 << 20):0.#} MiB"),
        _ => FormattableString.Invariant($"{bytes / (double)(1 << 30):0.#} GiB"),
    };
}
