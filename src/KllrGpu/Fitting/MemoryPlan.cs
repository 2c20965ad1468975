using KllrGpu.Execution;
using KllrGpu.Methods;
using KllrGpu.Results;
using KllrGpu.Rows;
using KllrGpu.Sums;

namespace KllrGpu.Fitting;

/// <summary>
/// Sizes the batches of a job so that it stays within its memory, and refuses it if even the smallest would not.
/// </summary>
internal sealed class MemoryPlan
{
    /// <summary>Larger batches than this are no faster.</summary>
    private const long MostWorking = 256L << 20;

    /// <summary>Unless each batch takes a reading of the rows.</summary>
    private const long MostWorkingForRows = 2L << 30;

    /// <summary>Each batch of grouped realizations uploads every group to a device, so its batches are long.</summary>
    private const int GroupedOnDevice = 8192;

    /// <summary>Below this, batches are so small that a job crawls, so it is taken even beyond the limit.</summary>
    private const long LeastSpare = 8L << 20;

    /// <summary>The text or the mapped pages that a reader holds for one thread, roughly.</summary>
    private const long ReaderBytes = 12L << 20;

    /// <summary>The objects of a fit, and of each response's line at one point, beside their numbers.</summary>
    private const long FitObjects = 24L << 10;
    private const long LineObjects = 640;

    /// <summary>One point in one realization: its sums and its solution, and the same again if it is refined.</summary>
    private readonly long _perSolve;

    /// <summary>The realizations of every curve at one point.</summary>
    private readonly long _perPoint;

    /// <summary>What the result of one fit holds.</summary>
    private readonly long _perFit;

    /// <summary>What it takes beyond that, which shrinks the batches but is too rough to refuse a job by.</summary>
    private readonly long _objectsPerFit;

    /// <summary>The same for the runtime and the readers.</summary>
    private readonly long _overhead;

    private readonly long _working;
    private readonly long _limit;
    private readonly string _remedy;
    private readonly FitOptions _options;
    private readonly bool _tidies;
    private long _heapAfterTidying = GC.GetTotalMemory(false);

    public MemoryPlan(FitPlan plan)
    {
        (FitOptions options, SumLayout layout, long points) = (plan.Options, plan.Layout, plan.Points);
        int curves = plan.Curves.Count + CurveKey.OfQuantiles(options).Count();
        long doubles = layout.Sums.Count + 2L * layout.Solution.Length;
        _options = options;
        _perSolve = 2 * sizeof(double) * doubles;
        (_limit, _remedy) = Allowance(options);
        _tidies = options.Memory is not null || _limit < GC.GetGCMemoryInfo().TotalAvailableMemoryBytes;
        long readers = ReaderBytes * (options.Threads ?? Environment.ProcessorCount);
        _overhead = options.MemoryOverhead + Math.Clamp((_limit - options.MemoryOverhead) / 4, 0, readers);
        _objectsPerFit = FitObjects + points * options.Y.Count * LineObjects;
        _limit = points * doubles > Array.MaxLength ? Math.Min(_limit, sizeof(double) * (long)Array.MaxLength) : _limit;
        _perPoint = sizeof(double) * (long)curves * options.Bootstrap;
        _perFit = points * (8L * sizeof(double) * curves + (options.DropsRealizations ? 0 : _perPoint));

        // The first rows, a batch, and a sorted batch.
        long rows = 3L * sizeof(double) * (layout.Model.Columns + 1) * RowSource.HeadRows;
        _working = rows + _perSolve * (points + Realizations.Strip) + (options.DropsRealizations ? _perPoint : 0);
        RequireRoomFor(1);
    }

    /// <summary>The bytes that are left for summaries and for batches.</summary>
    public long Spare { get; private set; }

    /// <summary>
    /// The bytes for making summaries, when there are no batches yet. Without a summary a job is far slower, so this is
    /// generous even if little is spare.
    /// </summary>
    public long ForSummaries { get; private set; }

    /// <summary>The threads that a job may start. Short of memory, their readers get a quarter of it.</summary>
    public static int Threads(FitOptions options) => (int)Math.Clamp(
        (Allowance(options).Bytes - options.MemoryOverhead) / 4 / ReaderBytes, 1,
        options.Threads ?? Environment.ProcessorCount);

    /// <summary>Sets memory aside for the results of some subsets.</summary>
    public void RequireRoomFor(int subsets)
    {
        long least = _working + subsets * _perFit;
        if (least > _limit)
        {
            throw new OptionException(
                nameof(FitOptions.Memory),
                $"This fit needs about {Words.Size(least)} of memory, of which {Words.Size(subsets * _perFit)} hold "
                + $"the {(_options.DropsRealizations ? "results" : "realizations")}, and may use {Words.Size(_limit)}. "
                + $"Use fewer realizations, grid points or responses, or {_remedy}.");
        }

        long left = _limit - least;
        Spare = Math.Max(left - _overhead - subsets * _objectsPerFit, Math.Min(LeastSpare, left));
        ForSummaries = Math.Max(Spare, left / 2);
    }

    /// <summary>How many things of a size to work on together, of those that are wanted.</summary>
    public int Together(int wanted, long bytesEach) => (int)Math.Clamp(Spare / 2 / Math.Max(1, bytesEach), 1, wanted);

    /// <summary>The points whose realizations may be in memory together, for each of some fits.</summary>
    public int PointsTogether(int points, int fits) =>
        _options.DropsRealizations ? Together(points, 2 * _perPoint * fits) : points;

    /// <summary>The realizations of a batch, and the points to solve at a time, for each of some fits.</summary>
    public (int Realizations, int Points) Batches(
        IMethod method, int points, int realizations, int fits, bool onDevice)
    {
        const int Strip = Realizations.Strip;
        long working = Math.Min(method.ResamplesRows ? MostWorkingForRows : MostWorking, Spare / 4 / fits);
        long fitting = working / (method.BytesPerRealization + _perSolve * points) / Strip;
        int strips = Math.Max(1, (realizations + Strip - 1) / Strip);
        int preferred = onDevice && !method.ResamplesRows ? GroupedOnDevice : method.PreferredBatch;
        int most = (int)Math.Clamp(fitting, 1, preferred / Strip), batches = (strips + most - 1) / most;
        int batch = (strips + batches - 1) / batches * Strip;
        return (batch, (int)Math.Clamp(working / (_perSolve * batch), 1, points));
    }

    /// <summary>
    /// Collects what finished batches have left, once that is a fair part of the spare memory. The runtime would wait
    /// far longer, since it knows only the memory of the machine.
    /// </summary>
    /// <param name="finishedPoints">Whether realizations that earlier collections found in use have now gone.</param>
    public void Tidy(bool finishedPoints = false)
    {
        if (_tidies && (finishedPoints || GC.GetTotalMemory(false) - _heapAfterTidying > Spare / 8))
        {
            GC.Collect();
            _heapAfterTidying = GC.GetTotalMemory(false);

            // The collector keeps freed pages for later, and leaves gaps between large arrays, unless it is pressed.
            if (GC.GetGCMemoryInfo().TotalCommittedBytes - _heapAfterTidying > Spare / 2)
            {
                GC.Collect(GC.MaxGeneration, GCCollectionMode.Aggressive, blocking: true, compacting: true);
            }
        }
    }

    /// <summary>Ranks must cut their work alike, so they keep to the figure that they agreed on.</summary>
    private static (long Bytes, string Remedy) Allowance(FitOptions options)
    {
        (long bytes, string remedy) = ProcessLimits.Current.Memory(options.Memory);
        return (options is { Team: not null, Memory: { } agreed } ? agreed : bytes, remedy);
    }
}
