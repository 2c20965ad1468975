using KllrGpu.Backends.Cpu;
using KllrGpu.Kernels;
using KllrGpu.Results;
using KllrGpu.Rows;
using KllrGpu.Sums;

namespace KllrGpu.Fitting;

/// <summary>All that follows from valid options, before any row is read.</summary>
internal sealed class Job
{
    /// <summary>Checks the options. A summary gives its own <paramref name="layout"/>, which may hold more.</summary>
    public Job(
        FitOptions options, IProgress<FitProgress>? progress, CancellationToken cancellation, SumLayout? layout = null)
    {
        OptionRules.Check(options);
        Options = options;
        Meter = new ProgressMeter(progress);
        Workers = new Workers(options.Threads ?? Environment.ProcessorCount, cancellation);

        string[] errors = [.. (options.YErrors ?? []).OfType<string>().Distinct()];
        string[] weight = options.Weight is null ? [] : [options.Weight];
        int errorPower = options.ErrorWeighting == ErrorWeighting.InverseVariance ? 2 : 1;
        var model = new Model(options.X.Count, options.Y.Count, errors.Length, weight.Length, errorPower);
        Columns = new RowColumns(model, [.. options.X, .. options.Y, .. errors, .. weight]);

        var weightings = new int[model.Responses];
        for (int j = 0; j < weightings.Length; j++)
        {
            weightings[j] = 1 + Array.IndexOf(errors, options.YErrors?[j]);
        }

        Window window = options.Kernel == Kernel.TopHat ? Window.TopHat : Window.Gaussian;
        Layout = layout ?? new SumLayout(model, window, weightings, OrderOf(options));
        Curves = CurveKey.For(options, Layout.Solution);
        Memory = new MemoryPlan(options, Layout, Curves.Count);
    }

    public FitOptions Options { get; }

    public ProgressMeter Meter { get; }

    public Workers Workers { get; }

    public RowColumns Columns { get; }

    public SumLayout Layout { get; }

    public IReadOnlyList<CurveKey> Curves { get; }

    public MemoryPlan Memory { get; }

    /// <summary>What the user should know of how the fit was made.</summary>
    public List<string> Warnings { get; } = [];

    public double NarrowestWidth => Grid.NarrowestWidth(Options);

    /// <summary>The highest moment that must be summed.</summary>
    public static int OrderOf(FitOptions options) =>
        options.Moments || options.MomentOrder is not null ? Math.Max(4, options.MomentOrder ?? 0) : 0;

    public RowSource Read(Catalog catalog, bool withKeys)
    {
        var rows = new RowSource(catalog, Columns, withKeys ? (ulong)Options.Seed : null, Workers, Meter);
        for (int column = 0; column < Columns.Model.Columns; column++)
        {
            Span<double> values = rows.Head[column];
            ColumnScan scan = ColumnScan.Copy(values, values);

            // An underflow gives no sign of itself: the fourth power of such values would pass for 0.
            if (Math.Max(-scan.Low, scan.High) is > 0 and < 1e-55)
            {
                throw new CatalogException(
                    $"The values of '{Columns.Names[column]}' are below 1e-55, too small for their powers to be "
                    + "summed. Rescale the column, or take its log10().");
            }
        }

        return rows;
    }

    public void RequireRows(RowTally tally)
    {
        if (tally.Used > 0)
        {
            return;
        }

        throw new CatalogException(
            tally.Read == 0 ? "There are no usable rows: the catalog is empty."
            : tally.Dropped == 0 ? $"There are no usable rows: all {tally.Read} are filtered out or have weight 0."
            : $"There are no usable rows among {tally.Read}. {Advice.Dropped(Columns, tally)}");
    }
}
