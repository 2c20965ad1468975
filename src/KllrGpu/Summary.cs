using KllrGpu.Cells;
using KllrGpu.Data;
using KllrGpu.Fitting;
using KllrGpu.Rows;
using KllrGpu.Storage;
using KllrGpu.Summaries;
using KllrGpu.Sums;
using KllrGpu.Widths;

namespace KllrGpu;

/// <summary>
/// A few megabytes of sums that stand in for any number of rows. Add rows as they are produced, merge summaries that
/// were made apart, and then fit any grid and any wider Gaussian without the rows. It is not thread-safe.
/// </summary>
public sealed class Summary
{
    /// <summary>A row's identity is its part and its number within that, in 64 bits.</summary>
    internal const int LastPart = (1 << (64 - RowCleaner.RowBits)) - 1;

    private readonly CellScheme _scheme;
    private readonly RowTally _tally;
    private Provenance _provenance;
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
        ArgumentOutOfRangeException.ThrowIfGreaterThan(part, LastPart);
        var plan = new FitPlan(options);
        _ = new MemoryPlan(plan);
        Options = options;
        _scheme = StandaloneSummary.SchemeFor(plan);
        _tally = new RowTally(plan.Columns.Names.Count);
        _provenance = new Provenance(part, [], null);
    }

    /// <summary>The options that it was made for. Pass them to <see cref="Fit"/>, changed as needed.</summary>
    public FitOptions Options { get; }

    /// <summary>The usable rows that it stands for.</summary>
    public long RowCount => _tally.Used;

    /// <summary>What should be known of the files that the rows came from. Every fit repeats these.</summary>
    public IReadOnlyList<string> Warnings => [.. _tally.Warnings.Select(warning => warning.ToString())];

    /// <summary>The shards that it holds, if it was made from files.</summary>
    internal ShardSet? Shards => _provenance.Shards;

    /// <summary>Reads a summary that <see cref="Save"/> or the tool wrote.</summary>
    /// <param name="stream">The file.</param>
    /// <exception cref="CatalogException">It is damaged, is something else, or has a later format version.</exception>
    public static Summary Load(Stream stream) => SummaryFile.Read(stream, Restore);

    /// <summary>Writes the summary, with a format version and a checksum.</summary>
    /// <param name="stream">Where to write. It is left open.</param>
    public void Save(Stream stream) => SummaryFile.Write(stream, Options, _scheme, _provenance, _tally, _cells);

    /// <summary>Adds rows, which are not needed afterwards. If this throws, the summary is as it was.</summary>
    /// <param name="rows">The rows. They are numbered on from those added before.</param>
    /// <param name="progress">Told of progress.</param>
    /// <param name="cancellation">Stops the reading.</param>
    /// <exception cref="CatalogException">The data cannot be read, or cannot be summarized.</exception>
    public void Add(Catalog rows, IProgress<FitProgress>? progress = null, CancellationToken cancellation = default) =>
        Add(rows, Options, byContent: false, progress, cancellation);

    /// <summary>Adds the rows of another summary, which is left as it is.</summary>
    /// <param name="other">A summary made for the same options, and for another part.</param>
    /// <exception cref="OptionException">The options differ, or the two share a part.</exception>
    public void Merge(Summary other)
    {
        ArgumentNullException.ThrowIfNull(other);
        RequireMergeable(other);
        _provenance = _provenance.With(other._provenance);
        Absorb(other._cells, other._tally);
    }

    /// <summary>Fits the summarized rows, with the grouped bootstrap.</summary>
    /// <param name="options">
    /// By default <see cref="Options"/>. The grid, the degree, the bootstrap and the backend may differ, the width may
    /// be larger, and the moments may be fewer.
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

    /// <summary>The summary of one shard of a catalog. Rows keep their identities, and so their counts.</summary>
    internal static Summary OfShard(
        Catalog catalog, FitOptions options, ShardSet shard, IProgress<FitProgress>? progress,
        CancellationToken cancellation)
    {
        var summary = new Summary(options) { _provenance = new Provenance(0, [], shard) };
        summary.Read(catalog.Share(shard.Held[0], shard.Count), options, progress, cancellation);
        return summary;
    }

    /// <summary>
    /// Adds rows, with options that differ from its own only in where they run. Rows that are numbered by their content
    /// start at the identity that their hash gives. Their counts are then their own, whichever summary takes them.
    /// </summary>
    internal void Add(
        Catalog rows, FitOptions running, bool byContent, IProgress<FitProgress>? progress,
        CancellationToken cancellation)
    {
        ArgumentNullException.ThrowIfNull(rows);
        if (Shards is not null)
        {
            throw new OptionException(null, "A summary of shards of some files cannot take other rows.");
        }

        if (!byContent)
        {
            _provenance = _provenance.WithRows(ReadFrom(_provenance.Part, _provenance.NextRow));
            return;
        }

        long? print = RowPrint.OfFirst(rows, new FitPlan(running).Columns, cancellation);
        Provenance after = print is null ? _provenance : _provenance.WithPrint(print.Value);

        // The rows start in the first half of a part, so that they end within it.
        ReadFrom((int)(print >>> RowCleaner.RowBits ?? 0), (print ?? 0) & ((1L << (RowCleaner.RowBits - 1)) - 1));
        _provenance = after;

        long ReadFrom(int part, long firstRow) =>
            Read(new ChainedCatalog([rows], rows.RowCount, part, firstRow), running, progress, cancellation);
    }

    /// <summary>Fits at each width of a sweep. Densities and residuals need the rows, and are left out.</summary>
    internal Analysis Analyze(
        FitOptions options, AnalysisOptions analysis, IProgress<FitProgress>? progress, CancellationToken cancellation)
    {
        analysis = analysis with { Densities = false, Residuals = null };
        OptionRules.Check(options, analysis);
        SummaryRules.RequireServes(Options, options, analysis);
        var plan = new FitPlan(options, analysis, _scheme.Layout.Points.AtDegree(options.FittedDegree));
        var fitter = Fitter.Start(plan, progress, cancellation);
        plan.RequireRows(_tally);
        plan = plan.Warned(Shards?.Shortfall() is { } shortfall ? [shortfall] : []);
        FitResult[] fits = fitter.Services.Scheduler.Run(async () => await fitter.Fit(
            options.Debias
                ? await new DebiasedWidths(plan, fitter).For(plan, _cells!, _tally, Options.NarrowestWidth)
                : plan,
            _cells!.Serving(plan.Layout), _tally));
        fitter.Services.Meter.Finish();
        return new Analysis(fits, [], analysis) { Source = Shards?.Catalog };
    }

    private static Summary Restore(StoredSummary header, FitOptions options, double[][] arrays)
    {
        var summary = new Summary(options, header.Part);
        summary._provenance = new Provenance(header.Part, header.Parts, header.Shards)
        {
            Prints = [.. header.Prints ?? []],
        };
        summary._cells = SummaryFile.Restore(header, arrays, summary._scheme, summary._tally);
        return summary;
    }

    private void RequireMergeable(Summary other)
    {
        SummaryRules.RequireSameData(Options, other.Options);
        if (!_scheme.Matches(other._scheme))
        {
            throw new OptionException(null, "Summaries must be made for the same width, degree, moments and top-hats.");
        }

        // They become the defaults of a fit, which must not depend on the order of the files.
        if (Shards is not null && other.Shards is not null
            && SettingsJson.Text(Options, new()) != SettingsJson.Text(other.Options, new()))
        {
            throw new OptionException(null, "The shards were made with different options. Give each the same ones.");
        }
    }

    /// <summary>Adds rows as they are numbered, and returns how many were read.</summary>
    private long Read(
        Catalog catalog, FitOptions options, IProgress<FitProgress>? progress, CancellationToken cancellation)
    {
        var plan = new FitPlan(options, null, _scheme.Layout.Points);
        var fitter = Fitter.Start(plan, progress, cancellation);
        RowSource rows = fitter.Open(catalog, plan, withKeys: true);
        CellSummary? cells = rows.Head.Count > 0
            ? fitter.Services.Scheduler.Run(() => StandaloneSummary.Make(
                plan, _scheme, rows, _cells?.Pivot ?? Pivot.Of(rows.Head, plan.Layout.Model), fitter))
            : null;

        // The listener may throw, so it hears of the end before anything changes.
        fitter.Services.Meter.Finish();
        Absorb(cells, rows.Tally);
        return rows.Tally.Read;
    }

    private void Absorb(CellSummary? cells, RowTally tally)
    {
        if (cells is not null)
        {
            _cells ??= new CellSummary(_scheme, cells.Pivot);
            _cells.Add(cells);
        }

        _tally.Add(tally);
    }
}
