using KllrGpu.Backends;
using KllrGpu.Data;
using KllrGpu.Fitting;
using KllrGpu.Kernels;
using KllrGpu.Results;
using KllrGpu.Rows;
using KllrGpu.Storage;
using KllrGpu.Summaries;

namespace KllrGpu;

/// <summary>
/// A few megabytes of sums that stand in for any number of rows. Add rows as they are produced, merge summaries that
/// were made apart, and then fit any grid and any wider Gaussian without the rows. It is not thread-safe.
/// </summary>
public sealed class Summary
{
    private readonly CellLayout _layout;
    private readonly Binning _binning;
    private readonly RowTally _tally;
    private readonly int _part;

    /// <summary>The rows that have been numbered in each part.</summary>
    private readonly Dictionary<int, long> _parts = [];
    private CellSummary? _cells;

    /// <summary>Starts a summary of no rows.</summary>
    /// <param name="options">
    /// The columns, the seed, the highest moment and the narrowest width that fits will need. A top-hat also needs its
    /// grid, and serves only those windows.
    /// </param>
    /// <param name="part">
    /// A number of its own for each summary that is to be merged, such as a rank or a file's place in a list. It gives
    /// their rows independent bootstrap counts.
    /// </param>
    /// <exception cref="OptionException">An option is out of range, or a summary would be too large.</exception>
    public Summary(FitOptions options, int part = 0)
    {
        ArgumentOutOfRangeException.ThrowIfNegative(part);
        ArgumentOutOfRangeException.ThrowIfGreaterThanOrEqual(part, 1 << (64 - RowCleaner.RowBits));
        var job = Job.Start(options, null, null, default);
        SummaryRules.RequireOnePass(options);
        Window window = job.Layout.Window;
        Grid? topHats = window == Window.Gaussian ? null : TopHatGrid(options);
        _binning = new Binning(Binning.WidthFor(window, job.NarrowestWidth), window, topHats);
        if (SummaryPlanner.Unsuited(job) is { } reason)
        {
            throw new OptionException(null, $"A summary cannot be made, because {reason}.");
        }

        Options = options;
        _part = part;
        _tally = new RowTally(job.Columns.Names.Count);
        _layout = new CellLayout(job.Layout);
    }

    /// <summary>The options that it was made for. Pass them to <see cref="Fit"/>, changed as needed.</summary>
    public FitOptions Options { get; }

    /// <summary>The usable rows that it stands for.</summary>
    public long RowCount => _tally.Used;

    /// <summary>The shards that it holds, if it was made from files.</summary>
    internal ShardSet? Shards { get; private set; }

    /// <summary>Reads a summary that <see cref="Save"/> or the tool wrote.</summary>
    /// <param name="stream">The file.</param>
    /// <exception cref="CatalogException">It is damaged, is something else, or has a later format version.</exception>
    public static Summary Load(Stream stream) => SummaryFile.Read(stream, Restore);

    /// <summary>Writes the summary, with a format version and a checksum.</summary>
    /// <param name="stream">Where to write. It is left open.</param>
    public void Save(Stream stream)
    {
        StoredSummary header = SummaryFile.Header(Options, _layout, _binning, _part, _parts, Shards);
        double[][] cells = _cells is null ? [] : CellArrays.Of(_cells);
        SummaryFile.Write(stream, header, [_tally.ToArray(), .. cells]);
    }

    /// <summary>Adds rows, which are not needed afterwards. If this throws, the summary is as it was.</summary>
    /// <param name="rows">The rows. They are numbered on from those added before.</param>
    /// <param name="progress">Told of progress.</param>
    /// <param name="cancellation">Stops the reading.</param>
    /// <exception cref="CatalogException">The data cannot be read, or cannot be summarized.</exception>
    public void Add(Catalog rows, IProgress<FitProgress>? progress = null, CancellationToken cancellation = default)
    {
        ArgumentNullException.ThrowIfNull(rows);
        if (Shards is not null)
        {
            throw new OptionException(null, "A summary of shards of some files cannot take other rows.");
        }

        long first = _parts.GetValueOrDefault(_part);
        _parts[_part] = first + Read(new ChainedCatalog([rows], rows.RowCount, _part, first), progress, cancellation);
    }

    /// <summary>Adds the rows of another summary, which is left as it is.</summary>
    /// <param name="other">A summary made for the same options, and for another part.</param>
    /// <exception cref="OptionException">The options differ, or the two share a part.</exception>
    public void Merge(Summary other)
    {
        ArgumentNullException.ThrowIfNull(other);
        RequireMergeable(other);
        ShardSet? shards = Shards is not null && other.Shards is not null
            ? Shards.With(other.Shards)
            : Shards ?? other.Shards;
        if (other._cells is not null)
        {
            Absorb(other._cells);
        }

        _tally.Add(other._tally);
        Shards = shards;
        NoteParts(other._parts);
    }

    /// <summary>Fits the summarized rows, with the grouped bootstrap.</summary>
    /// <param name="options">
    /// By default <see cref="Options"/>. The grid, the bootstrap and the backend may differ, the width may be larger,
    /// and the moments may be fewer.
    /// </param>
    /// <param name="progress">Told of progress.</param>
    /// <param name="cancellation">Stops the fit.</param>
    /// <returns>The values of a direct fit to 1e-8, or NaN at any point where only the rows would do.</returns>
    /// <exception cref="OptionException">The options need something that the summary lacks.</exception>
    /// <exception cref="CatalogException">There are no rows.</exception>
    public FitResult Fit(
        FitOptions? options = null, IProgress<FitProgress>? progress = null,
        CancellationToken cancellation = default) =>
        Analyze(options ?? Options, new AnalysisOptions(), progress, cancellation).Fits[0];

    internal static int GroupsFor(FitOptions options) =>
        Binning.GroupsFor(Job.WindowOf(options), Grid.NarrowestWidth(options));

    /// <summary>The summary of one shard of a catalog. Rows keep their identities, and so their counts.</summary>
    internal static Summary OfShard(
        Catalog catalog, FitOptions options, ShardSet shard, IProgress<FitProgress>? progress,
        CancellationToken cancellation)
    {
        var summary = new Summary(options) { Shards = shard };
        summary.Read(catalog.Share(shard.Held[0], shard.Count), progress, cancellation);
        return summary;
    }

    /// <summary>Fits at each width of a sweep. Densities and residuals need the rows, and are left out.</summary>
    internal Analysis Analyze(
        FitOptions options, AnalysisOptions analysis, IProgress<FitProgress>? progress, CancellationToken cancellation)
    {
        analysis = analysis with { Densities = false, Residuals = null };
        OptionRules.Check(options, analysis);
        SummaryRules.RequireServes(Options, options, analysis);
        var job = Job.Start(options, analysis, progress, cancellation, _layout.Points);
        job.RequireRows(_tally);
        job.Warnings.AddRange(Shards?.Shortfall() is { } shortfall ? [shortfall] : []);
        IBackend backend = BackendChoice.Open(options, job.Workers);
        var method = new SummaryMethod(_cells!, null, (ulong)options.Seed);
        Grid grid = job.GridOver(_tally);
        var fit = new PointFit(backend, method, job.Layout, _cells!.Pivot, grid, () => _tally.Used);
        var audit = new SummaryAudit(_cells, method, fit, backend);
        audit.FlawedPoints.ForEach(fit.Withhold);
        job.Warnings.AddRange(options.Bootstrap > 0 ? audit.Warnings : []);
        var plan = new Plan(method, fit, Resampling.Grouped, 0);
        FitResult[] fits = Planner.Finish(job, plan, backend, new ResultBuilder(job, plan, _tally));
        job.Meter.Finish();
        return new Analysis(fits, [], analysis) { Source = Shards?.Catalog };
    }

    private static Grid TopHatGrid(FitOptions options) => Grid.Given(options) ?? throw new OptionException(
        nameof(options.Range), "A summary for a top-hat needs its range or grid before any rows.");

    private static Summary Restore(StoredSummary header, FitOptions options, double[][] arrays)
    {
        var summary = new Summary(options, header.Part) { Shards = header.Shards };
        SummaryFile.RequireLayout(header, summary._layout, summary._binning, GroupsFor(options), arrays, summary._tally);
        summary._tally.Add(RowTally.Of(arrays[0]));
        if (arrays.Length > 1)
        {
            summary._cells = CellArrays.Restore(arrays[1..], summary._layout, summary._binning, header.Groups);
        }

        summary.NoteParts(header.Parts);
        return summary;
    }

    private void RequireMergeable(Summary other)
    {
        SummaryRules.RequireSameData(Options, other.Options);
        bool sameCells = _binning.Matches(other._binning) && GroupsFor(Options) == GroupsFor(other.Options);
        if (!sameCells || _layout.Points.Index != other._layout.Points.Index)
        {
            throw new OptionException(null, "Summaries must be made for the same width, moments and top-hats.");
        }

        // They become the defaults of a fit, which must not depend on the order of the files.
        if (Shards is not null && other.Shards is not null
            && SettingsJson.Text(Options, new()) != SettingsJson.Text(other.Options, new()))
        {
            throw new OptionException(null, "The shards were made with different options. Give each the same ones.");
        }

        if (_parts.Count + other._parts.Count > 0 && (Shards ?? other.Shards) is not null)
        {
            throw new OptionException(null, "A summary of shards of some files merges only with their other shards.");
        }

        if (other._parts.Keys.Where(_parts.ContainsKey).ToArray() is [var shared, ..])
        {
            throw new OptionException(
                null, $"Both summaries hold part {shared}. Give each a part of its own, and merge each only once.");
        }
    }

    private void NoteParts(Dictionary<int, long> parts)
    {
        foreach ((int part, long rows) in parts)
        {
            _parts[part] = rows;
        }
    }

    /// <summary>There will be no second pass later, so any cell that needs its own line gets it now.</summary>
    private CellSummary Summarize(Job job, RowSource source)
    {
        IBackend backend = BackendChoice.Open(Options, job.Workers);
        var pivot = _cells?.Pivot ?? Pivot.Of(source.Head, _layout.Model);
        var cells = new CellSummary(_layout, _binning, GroupsFor(Options), pivot);
        try
        {
            cells = new Survey(cells, source, backend, job.Memory.Spare).Finish();
        }
        catch (SummaryRefusal refusal)
        {
            throw new CatalogException($"A summary cannot be made, because {refusal.Message}.");
        }

        var lines = new CellLines(_layout, cells.Totals(cells.Cells), backend);
        if (cells.Cells.Where((_, cell) => lines.Cancels(cell)).ToArray() is [_, ..] cancelling)
        {
            cells.Recentre(cancelling, source, backend);
        }

        return cells;
    }

    private void Absorb(CellSummary cells)
    {
        _cells ??= new CellSummary(_layout, _binning, cells.Groups, cells.Pivot);
        _cells.Add(cells);
    }

    /// <summary>Adds rows as they are numbered.</summary>
    private long Read(Catalog rows, IProgress<FitProgress>? progress, CancellationToken cancellation)
    {
        var job = Job.Start(Options, null, progress, cancellation, _layout.Points);
        RowSource source = job.Read(rows, withKeys: true);
        CellSummary? cells = source.Head.Count > 0 ? Summarize(job, source) : null;

        // The listener may throw, so it hears of the end before anything changes.
        job.Meter.Finish();
        if (cells is not null)
        {
            Absorb(cells);
        }

        _tally.Add(source.Tally);
        return source.Tally.Read;
    }
}
