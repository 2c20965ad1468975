using System.Collections.Concurrent;
using KllrGpu.Catalogs.Runs;
using KllrGpu.Interop.Arrays;
using KllrGpu.Interop.Calls;

namespace KllrGpu.Interop.Operations;

/// <summary>
/// The operations of <c>kllr_gpu.Summary</c>. A summary stays here under a number that Python gives it, since copying
/// its megabytes there and back would take longer than adding a million rows.
/// </summary>
internal static class HeldSummaries
{
    private static readonly ConcurrentDictionary<long, Summary> Held = new();

    public static void Start(Request request, Reply reply)
    {
        FitOptions options = Arguments.Fit(request.Part("options"), OptionTable.Defaults);
        AnalysisOptions analysis = Analysis(request.Part("options"));
        OptionRules.Check(options, analysis);
        OptionRules.Lacks(analysis.Split is not null, "split", "the rows, which a split needs");
        if (options.Debias)
        {
            throw new OptionException("debias", "Give this to the summary's fit, and here the narrowest width.");
        }

        int part = request.Count("part") ?? 0;
        if (part is < 0 or > Summary.LastPart)
        {
            throw request.Mistyped("part", $"a number from 0 to {Summary.LastPart}");
        }

        options = analysis.Sweep is { } sweep ? options with { Width = sweep.Min() } : options;
        Hold(request, reply, new Summary(options, part));
    }

    /// <summary>Merges the summaries in some files.</summary>
    public static void Open(Request request, Reply reply)
    {
        Summary merged = new Input(Arguments.Source(request)).MergeSummaries(partial: true, request.Cancellation);
        Hold(request, reply, !request.Switch("partial") && merged.Shards?.Shortfall() is { } shortfall
            ? throw new CatalogException($"{shortfall} Make them, or go without them with partial=True.")
            : merged);
    }

    public static void Restore(Request request, Reply reply)
    {
        using Stream content = new SharedArray(request.Part("content")).AsStream();
        Hold(request, reply, Summary.Load(content));
    }

    public static void Save(Request request, Reply reply) => With(request, summary =>
    {
        using var content = new MemoryStream();
        summary.Save(content);
        reply.Bytes("content", content.GetBuffer().AsSpan(0, (int)content.Length));
    });

    public static void Count(Request request, Reply reply) =>
        With(request, summary => reply.Whole("rows", summary.RowCount));

    public static void Add(Request request, Reply reply) => With(request, summary =>
    {
        int known = summary.Warnings.Count;
        summary.Add(
            Arguments.Catalog(request), Arguments.Fit(request.Part("options"), summary.Options),
            byContent: !request.Has("part"), request.Progress, request.Cancellation);
        reply.Texts("warnings", summary.Warnings.Count > known ? summary.Warnings : []);
    });

    public static void Merge(Request request, Reply _)
    {
        // Locks that are taken in one order cannot wait for each other.
        (long own, long other) = (request.Whole("summary")!.Value, request.Whole("other")!.Value);
        lock (Held[Math.Min(own, other)])
        {
            lock (Held[Math.Max(own, other)])
            {
                Held[own].Merge(Held[other]);
            }
        }
    }

    public static void Fit(Request request, Reply reply) => With(request, summary =>
    {
        Request options = request.Part("options");
        Fits.WriteSaved(reply, summary.Analyze(
            Arguments.Fit(options, summary.Options), Analysis(options), request.Progress, request.Cancellation));
    });

    private static AnalysisOptions Analysis(Request options)
    {
        options.RequireOnly(Arguments.Keywords);
        AnalysisOptions analysis = Arguments.Analysis(options);
        OptionRules.Lacks(analysis.Residuals is not null, "histogram", "the rows, which residuals need");
        OptionRules.Lacks(analysis.Densities, "densities", "the rows, which densities count");
        return analysis;
    }

    /// <summary>Keeps a summary, frees those that Python has dropped, and names the columns.</summary>
    private static void Hold(Request request, Reply reply, Summary summary)
    {
        foreach (double dropped in request.Numbers("dropped")!)
        {
            Held.TryRemove((long)dropped, out _);
        }

        // Two threads may restore one summary at once, and the first may have added rows by now.
        FitOptions options = Held.GetOrAdd(request.Whole("summary")!.Value, summary).Options;
        reply.Texts("x", options.X);
        reply.Texts("y", options.Y);
        reply.Texts("y_err", options.YErrors ?? new string?[options.Y.Count]);
        reply.Texts("weight", [options.Weight]);
    }

    private static void With(Request request, Action<Summary> use)
    {
        Summary summary = Held[request.Whole("summary")!.Value];
        lock (summary)
        {
            use(summary);
        }
    }
}
