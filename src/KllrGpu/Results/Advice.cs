using System.Globalization;
using KllrGpu.Fitting;
using KllrGpu.Kernels;
using KllrGpu.Rows;
using static System.FormattableString;

namespace KllrGpu.Results;

/// <summary>The warnings of a fit. Each names the points, the cause, and what to change.</summary>
internal sealed class Advice(Job job, PointFit fit, RowTally tally, Curve[] curves)
{
    private const int MostListed = 6;

    private readonly SolutionIndex _at = job.Layout.Solution;
    private readonly string _scale = job.Options.X[0];

    private string Range => Invariant($"{tally.Low:G6} to {tally.High:G6}");

    public static string Dropped(RowColumns columns, RowTally tally)
    {
        var counts = new List<string>();
        for (int column = 0; column < tally.Missing.Length; column++)
        {
            if (tally.Missing[column] > 0)
            {
                counts.Add(Invariant($"{tally.Missing[column]:N0} in '{columns.Names[column]}'"));
            }
        }

        return Invariant($"{tally.Dropped:N0} {(tally.Dropped == 1 ? "row was" : "rows were")} dropped for a NaN, ")
            + $"infinite or missing value: {string.Join(", ", counts.Distinct())}.";
    }

    public IEnumerable<string> Warnings()
    {
        string? dropped = tally.Dropped > 0 ? Dropped(job.Columns, tally) : null;
        string?[] all =
        [
            dropped, Empty(), Unresolved(), Extrapolated(), Sparse(), OffTarget(), .. Singular(),
            .. Noisy(), NoProxy(), Corrected(),
        ];
        return all.OfType<string>();
    }

    private string? Unresolved() => At(
        fit.IsWithheld, "unresolved",
        "the summary is not accurate enough there, as happens several widths from any rows, or with nearly collinear "
        + "regressors. Summarize at a smaller width, or fit the rows.");

    private string? Empty()
    {
        if (tally.Used == 0)
        {
            return "There are no rows, so every point is empty.";
        }

        string where = job.Options.Kernel == Kernel.TopHat ? "in the top-hat" : "within 6 widths";
        bool mostAreEmpty =
            2 * Enumerable.Range(0, fit.Grid.Count).Count(point => Has(point, PointStatus.Empty)) > fit.Grid.Count;
        string remedy = mostAreEmpty
            ? $"That is most of the grid: '{_scale}' runs from {Range}, and the width is "
                + Invariant($"{fit.Grid.Widths.Min():G6}. Masses may need log10(), and a sentinel stretches the range.")
            : "Use a larger width, or another grid.";
        return At(point => Has(point, PointStatus.Empty), "empty", $"no row lies {where}. {remedy}");
    }

    private string? Extrapolated() => At(
        point => Has(point, PointStatus.Extrapolated), "extrapolated",
        $"the data run only from {Range}. Keep the grid within that range.");

    private string? Sparse() => At(
        point => Has(point, PointStatus.Sparse), "sparse",
        "n_kish is under 10, or over 5% of the realizations are undefined, so values and bands are unreliable. Use a "
        + "larger width there, or a narrower range.");

    private string? OffTarget()
    {
        if (job.Options is not { EffectiveRows: { } target, Clip: null })
        {
            return null;
        }

        return At(
            point => !fit.IsEmpty(point) && Math.Abs(EffectiveRows(point) / target - 1) > 1e-3, "off target",
            "no width gives the n_eff that was asked for, because scales are tied or rows are few. Ask for another.");

        double EffectiveRows(int point) => fit.Solution(point)[SolutionIndex.EffectiveRows];
    }

    private string? NoProxy()
    {
        IEnumerable<Curve> proxies = curves.Where(curve => curve.Quantity == Quantity.ProxyScatter);
        return At(
            point => !IsSingular(curves[0], point) && proxies.Any(proxy => IsSingular(proxy, point)), "singular",
            "a slope is 0, or the covariance of the responses has no inverse, so a proxy scatter is undefined.");

        static bool IsSingular(Curve curve, int point) => curve.Statuses[point] == PointStatus.Singular;
    }

    private string? Corrected() => job.Options.NoiseCorrected
        ? "Correlations corrected for noise are biased, and can pass 1 or be undefined. The method's authors "
            + "discourage them for noisy data: consider a model that is made for it."
        : null;

    private IEnumerable<string?> Singular() => job.Options.X.Select(Singular);

    private string? Singular(string name, int regressor)
    {
        string cause = regressor == 0
            ? $"'{name}' has only one distinct value in the window. Use a larger width."
            : $"'{name}' is constant in the window, or collinear with the regressors before it. Leave it out, or use "
                + "a larger width.";
        return At(point => !fit.IsEmpty(point) && IsToBlame(point), "singular", cause);

        bool IsToBlame(int point) => Enumerable.Range(0, job.Options.Y.Count)
            .Any(response => fit.Solution(point)[_at.SingularRegressor(response)] == regressor);
    }

    private IEnumerable<string?> Noisy()
    {
        for (int response = 0; response < job.Options.Y.Count; response++)
        {
            string name = job.Options.Y[response];
            int share = _at.NoiseShare(response);
            yield return At(
                point => !fit.IsEmpty(point) && fit.Solution(point)[share] > 1, "noise_dominated",
                $"the errors of '{name}' exceed its observed scatter, so its scatter is undefined. Check that the "
                + "errors are not overstated, or use a larger width.");
            yield return At(
                point => !fit.IsEmpty(point) && fit.Solution(point)[share] is > 0.5 and <= 1, "noisy",
                $"the errors of '{name}' exceed its intrinsic scatter, which therefore hangs on their being right. "
                + "Check them before relying on it.");
        }
    }

    private bool Has(int point, PointStatus status) => curves.Any(curve => curve.Statuses[point] == status);

    /// <summary>A warning about the points that meet a test, or null if none does.</summary>
    private string? At(Func<int, bool> test, string status, string cause)
    {
        List<string> points = [.. Enumerable.Range(0, fit.Grid.Count).Where(test)
            .Select(point => fit.Grid.Scales[point].ToString("G6", CultureInfo.InvariantCulture))];
        if (points.Count == 0)
        {
            return null;
        }

        string verb = points.Count == 1 ? "is" : "are";
        string listed = points.Count <= MostListed
            ? string.Join(", ", points)
            : $"{string.Join(", ", points.Take(MostListed - 1))} ... {points[^1]}";
        return $"{points.Count} of {fit.Grid.Count} points {verb} {status} ({_scale} = {listed}): {cause}";
    }
}
