using System.Text;
using KllrGpu.Catalogs.Runs;
using KllrGpu.Execution;
using KllrGpu.Fitting;
using KllrGpu.Interop.Arrays;
using KllrGpu.Interop.Calls;
using KllrGpu.Rows;
using KllrGpu.Storage;

namespace KllrGpu.Interop.Operations;

/// <summary>The operations that fit a catalog.</summary>
internal static class Fits
{
    /// <summary>A whole analysis, on any ranks and with any checkpoint.</summary>
    public static void Analyze(Request request, Reply reply)
    {
        Catalog catalog = Arguments.Catalog(request);
        (FitOptions options, AnalysisOptions steps) = (Arguments.Fit(request), Arguments.Analysis(request));
        List<string> warnings = [];
        if (request.Has("comm"))
        {
            OptionRules.Check(options, steps);
            var ranks = new Ranks(request.Part("comm"));
            ranks.Agree(request, catalog, options, steps);

            // The cores that some ranks leave idle may be those of the others.
            if (CoreBinding.Current.Warning(ranks) is { } idle && options.Threads is null && ranks.AreAll)
            {
                warnings.Add(idle);
            }

            options = ranks.ShareMachines(options);
        }

        CheckpointFile? checkpoint =
            request.Has("checkpoint") ? OpenCheckpoint(request, catalog, options, steps) : null;
        Analysis analysis = Kllr.Analyze(
            catalog, options with { Checkpoint = checkpoint?.Checkpoint }, steps, request.Progress,
            request.Cancellation);
        analysis.Source = Arguments.Source(request);
        WriteSaved(reply, analysis);

        // No rank gives up its checkpoint until all have their results.
        options.Team?.Reduce([], (first, _) => first);
        checkpoint?.Finish(warnings.Add, say: null);
        reply.Texts("warnings", warnings);
    }

    /// <summary>The saved form goes with the fits, so that a result holds no .NET object, and can be pickled.</summary>
    public static void WriteSaved(Reply reply, Analysis analysis)
    {
        using var saved = new MemoryStream();
        analysis.Save(saved);
        reply.Text("saved", Encoding.UTF8.GetString(saved.ToArray()));
        Write(reply, analysis, analysis.Fits[0].Options.Bootstrap);
    }

    /// <summary>The tool's CSV of some saved fits.</summary>
    public static void Csv(Request request, Reply reply)
    {
        Analysis saved = Saved(request);
        using var text = new StringWriter { NewLine = "\n" };
        FitResult[] fits = Array.ConvertAll(request.Counts("indices")!, index => saved.Fits[index]);
        ResultCsv.Write(new Analysis(fits, [], saved.Options), text);
        reply.Text("csv", text.ToString());
    }

    public static void Load(Request request, Reply reply) => Write(reply, Saved(request), realizations: 0);

    /// <summary>One fit.</summary>
    public static void Fit(Request request, Reply reply) => Fit(request, Arguments.Fit(request), reply);

    /// <summary>One line through all rows: the fit at their least scale, in a top-hat that holds them all.</summary>
    public static void Line(Request request, Reply reply)
    {
        RowTally rows = Tally(request);
        double width = rows.High > rows.Low ? 4 * (rows.High - rows.Low) : 1;
        Fit(request, Arguments.Fit(request) with { Kernel = Kernel.TopHat, Width = width, Grid = [rows.Low] }, reply);
    }

    /// <summary>The least and the greatest scale among the usable rows.</summary>
    public static void Range(Request request, Reply reply)
    {
        RowTally rows = Tally(request);
        reply.Vector("range", [rows.Low, rows.High]);
    }

    /// <summary>The fit that a request names among saved ones, or else describes.</summary>
    public static FitResult Subject(Request request, Reply reply) =>
        request.Count("index") is { } index ? Saved(request).Fits[index] : Run(request, Arguments.Fit(request), reply);

    /// <summary>Rows that are not from files have no time of change, so they are known by a hash.</summary>
    private static CheckpointFile OpenCheckpoint(
        Request request, Catalog catalog, FitOptions options, AnalysisOptions steps)
    {
        CheckpointInput input = catalog is ArrayCatalog own
            ? new([], Arguments.Source(request), $"{own.FirstRow} {Print()}")
            : CheckpointInput.Of(new Input(Arguments.Source(request)));
        return new CheckpointFile(request.Text("checkpoint")!, input, options, steps, "fit");

        long Print() => RowPrint.OfAll(catalog, new FitPlan(options, steps).Columns, request.Cancellation);
    }

    private static void Write(Reply reply, Analysis analysis, int realizations)
    {
        reply.Texts("merged_warnings", analysis.Warnings);
        FitWriter.Write(reply, analysis.Fits, realizations);
    }

    private static void Fit(Request request, FitOptions options, Reply reply) =>
        FitWriter.Write(reply, [Run(request, options, reply)], options.Bootstrap);

    private static FitResult Run(Request request, FitOptions options, Reply reply)
    {
        // These serve kllr_model, whose callers combine the realizations of separate fits.
        options = options with { PrefersPoisson = true };
        FitResult fit = Kllr.Fit(Arguments.Catalog(request), options, request.Progress, request.Cancellation);
        reply.Texts("warnings", fit.Warnings);
        return fit;
    }

    private static Analysis Saved(Request request) =>
        Analysis.Load(new MemoryStream(Encoding.UTF8.GetBytes(request.Text("saved")!)));

    private static RowTally Tally(Request request)
    {
        var plan = new FitPlan(Arguments.Fit(request));
        var fitter = Fitter.Start(plan, request.Progress, request.Cancellation);
        CatalogRows rows = fitter.Open(Arguments.Catalog(request), plan, withKeys: false);
        RowTally tally = fitter.Services.Scheduler.Run(rows.Count);
        plan.RequireRows(tally);
        return tally;
    }
}
