using System.Diagnostics.CodeAnalysis;
using System.Text.Json;
using KllrGpu.Interop.Operations;

namespace KllrGpu.Interop.Calls;

/// <summary>One request, answered on a thread of its own. Every way of failing becomes a reply.</summary>
[SuppressMessage("Design", "CA1001", Justification = "A token source without a timer holds nothing to release.")]
internal sealed class Call : IProgress<FitProgress>
{
    private readonly CancellationTokenSource _cancellation = new();
    private readonly Thread? _thread;
    private volatile FitProgress _progress = new(FitStage.Fitting, null, null);

    public Call(byte[] request)
    {
        try
        {
            var thread = new Thread(() => Dialogue.Say(Run(request))) { IsBackground = true };
            thread.Start();
            _thread = thread;
        }
        catch (OutOfMemoryException)
        {
            // An exception that left an export would end Python's process.
            Dialogue.Say(Failure("memory", "No thread can be started. See ulimit -u and ulimit -v."));
        }
    }

    public Dialogue Dialogue { get; } = new();

    public CancellationToken Cancellation => _cancellation.Token;

    public FitProgress Progress => _progress;

    public void Report(FitProgress value) => _progress = value;

    public bool Stop(int milliseconds)
    {
        _cancellation.Cancel();
        return _thread?.Join(milliseconds) ?? true;
    }

    private static Action<Request, Reply> Operation(string name) => name switch
    {
        "analyze" => Fits.Analyze,
        "load" => Fits.Load,
        "csv" => Fits.Csv,
        "fit" => Fits.Fit,
        "line" => Fits.Line,
        "range" => Fits.Range,
        "predict" => PerRow.Predict,
        "residuals" => PerRow.Residuals,
        "outliers" => PerRow.Outliers,
        "clipped" => PerRow.Clipped,
        "realized_residuals" => PerRow.RealizedResiduals,
        "kernel" => PerRow.KernelDensity,
        "percentiles" => Spreads.Percentiles,
        "distributions" => Spreads.Distributions,
        "columns_in_use" => Contents.ColumnsInUse,
        "kind_of_files" => Contents.KindOfFiles,
        "units" => Contents.Units,
        "start_summary" => HeldSummaries.Start,
        "open_summary" => HeldSummaries.Open,
        "restore_summary" => HeldSummaries.Restore,
        "save_summary" => HeldSummaries.Save,
        "count_summary" => HeldSummaries.Count,
        "add_to_summary" => HeldSummaries.Add,
        "merge_summary" => HeldSummaries.Merge,
        "fit_summary" => HeldSummaries.Fit,
        _ => throw new InvalidOperationException($"There is no operation '{name}'."),
    };

    private static Reply Failure(Exception error)
    {
        (string kind, string message) = error switch
        {
            OptionException { Option: { } option } => ("option", $"{Arguments.For(option)}: {error.Message}"),
            OptionException => ("option", error.Message),
            CatalogException or IOException or UnauthorizedAccessException => ("catalog", error.Message),
            DeviceException => ("device", error.Message),
            OutOfMemoryException => ("memory", "Out of memory. Set 'memory' to a size that this machine can spare."),
            _ => ("fault", $"This is a fault in kllr_gpu. Please report it.\n{error}"),
        };
        return Failure(kind, message);
    }

    private static Reply Failure(string kind, string message)
    {
        var reply = new Reply();
        reply.Text("error", kind);
        reply.Text("message", message);
        return reply.Finish();
    }

    private Reply Run(byte[] json)
    {
        try
        {
            using JsonDocument document = JsonDocument.Parse(json);
            var request = new Request(document.RootElement, this);
            var reply = new Reply();
            Operation(request.Text("operation")!)(request, reply);
            return reply.Finish();
        }
        catch (Exception error)
        {
            return Failure(error);
        }
    }
}
