using KllrGpu.Fitting;
using KllrGpu.Rows;

namespace KllrGpu.Analyses;

/// <summary>Turns a rule for the width into widths.</summary>
internal static class WidthChoice
{
    /// <summary>The part's job, on a grid with its widths.</summary>
    public static Job Resolve(Part part, Func<RowSource> keyedRows)
    {
        FitOptions options = part.Job.Options;
        double[] scales = (part.Job.KnownGrid ?? part.Job.GridOver(part.Rows.Tally)).Scales;
        double[]? widths;
        if (options.EffectiveRows is { } target)
        {
            widths = AdaptiveWidths.For(part.Rows, scales, options.Kernel, target, part.Job.Workers);
        }
        else
        {
            (double Low, double High) range = (scales.Min(), scales.Max());
            double? width = PlugInWidth.For(
                keyedRows(), part.Job.Columns.Model, options.Kernel,
                range.Low < range.High ? range : (double.MinValue, double.MaxValue));
            widths = width > 0 ? [.. scales.Select(_ => width.Value)] : null;
        }

        if (widths is not null)
        {
            return part.Job.On(new Grid(scales, part.Rows.Whole.Agreed(widths)));
        }

        string cause = options.AutoWidth
            ? "There are too few rows, or distinct scales, within the grid to choose a width from"
            : FormattableString.Invariant(
                $"n_eff cannot reach {options.EffectiveRows} with {part.Rows.Tally.Used} rows");
        if (part.Subset is null)
        {
            throw new CatalogException($"{cause}. Give a width instead.");
        }

        // One small subset must not stop the others.
        double span = scales.Max() > scales.Min() ? scales.Max() - scales.Min() : options.Width;
        Job job = part.Job.On(new Grid(scales, [.. scales.Select(_ => span)]));
        job.Warnings.Add($"{cause}, so the width is the whole range of the grid.");
        return job;
    }
}
