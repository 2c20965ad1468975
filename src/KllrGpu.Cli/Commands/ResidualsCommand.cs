using KllrGpu.Catalogs.Runs;
using KllrGpu.Cli.Output;
using KllrGpu.Cli.Parsing;
using KllrGpu.Cli.Running;
using KllrGpu.Execution;

namespace KllrGpu.Cli.Commands;

internal sealed class ResidualsCommand : AnalysisCommand
{
    private readonly Flag _out = new(
        "--out", "FILE", "A .csv file for the rows. Default: standard output, unless --distribution is given.");
    private readonly Flag _distribution = new(
        "--distribution", "FILE", "Write the histogram, moments and Q-Q points to a .csv or .json file.");
    private readonly Flag _bins = new("--histogram-bins", "N", "Default: 32.");
    private readonly Flag _range = new("--histogram-range", "LO HI", "Default: -4 4.", 2, 2);

    public ResidualsCommand()
        : base(
            "residuals", "Fit a catalog, and write each row's normalized residuals, or their distribution.",
            "kllr residuals tests/data/simulated.csv --x x --y y1 y2 --width 0.1") =>
        AddGroup(Headings.Output, _out, _distribution, _bins, _range);

    protected override Analysis Run(Request request)
    {
        OutputFile? output = request.Output(_out, ".csv");
        OutputFile? distribution = request.Output(_distribution, ".csv", ".json");
        bool writesRows = output is not null || distribution is null;
        if (writesRows && request.Analysis.Sweep is not null)
        {
            throw new OptionException(
                "--width", "A row has a residual at each width. Give one, or only --distribution.");
        }

        Stamp[] fitted = [.. request.Input.Files.Select(Stamp.Of)];

        // Only a saved analysis shows the bands, so nothing else is worth a bootstrap.
        FitOptions options = distribution?.Extension == ".json" ? request.Options : request.Options.ValuesOnly();
        Analysis analysis = request.Analyze(
            Footprint.Of(options, draws: false, keepsRealizations: false),
            request.Analysis with { Residuals = Histogram(request.Arguments) });

        if (output is not null)
        {
            output.WriteText(WriteRows);
        }
        else if (writesRows)
        {
            request.Terminal.Print(WriteRows);
        }

        if (distribution?.Extension == ".json")
        {
            distribution.Write(analysis.Save);
        }
        else
        {
            distribution?.WriteText(writer => ResidualCsv.WriteDistributions(analysis, writer));
        }

        foreach (string line in request.Quiet ? [] : RunReport.Moments(analysis))
        {
            request.Terminal.Say(line);
        }

        return analysis;

        void WriteRows(TextWriter writer)
        {
            bool silent = request.Quiet || (output is null && request.Terminal.OutputIsScreen);
            var meter = new ProgressMeter(silent ? null : new ProgressLine(request.Terminal, "writing"));
            var blocks = analysis.Residuals!.Stream(request.Input.Catalog, request.Cancellation, meter.Report);
            ResidualCsv.WriteRows(request.Options.Y, blocks, writer);
            writer.Flush();

            // Values that were rewritten in place leave the counts and the range of the rows as they were.
            if (Array.Find(fitted, stamp => stamp != Stamp.Of(stamp.Path)) is { } changed)
            {
                throw new CatalogException(
                    $"'{changed.Path}' changed while it was read. It must not change until its residuals are out.");
            }
        }
    }

    private HistogramOptions Histogram(Arguments arguments)
    {
        var usual = new HistogramOptions();
        return usual with
        {
            Bins = arguments.Count(_bins) ?? usual.Bins,
            Range = arguments.Pair(_range) ?? usual.Range,
        };
    }

    /// <summary>When a file was last written. A pipe has no such time, and is read from a copy.</summary>
    private sealed record Stamp(string Path, DateTime? Written)
    {
        public static Stamp Of(string path)
        {
            bool isStored = path != "-" && FileKinds.Of(path) == FileKind.Ordinary;
            return new(path, isStored ? File.GetLastWriteTimeUtc(OutputFile.Resolve(path)) : null);
        }
    }
}
