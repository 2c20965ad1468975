using KllrGpu.Methods;
using KllrGpu.Results;
using KllrGpu.Rows;
using static System.FormattableString;

namespace KllrGpu.Fitting;

/// <summary>The warnings about the points of a fit. Each names the points, the cause, and what to change.</summary>
/// <param name="plan">The plan.</param>
/// <param name="fit">The fit at one width of any sweep.</param>
/// <param name="tally">The rows of the fit.</param>
/// <param name="curves">The curves of the fit.</param>
/// <param name="knownScales">Gives the scales of some rows, from which a width is suggested.</param>
internal sealed class Advice(FitPlan plan, PointFit fit, RowTally tally, Curve[] curves, Func<double[]> knownScales)
{
    private const int FewClusters = 20;

    /// <summary>A suggested width reaches this many distinct scales, so that it gives a line and a scatter.</summary>
    private const int ScalesToReach = 10;

    private readonly SolutionIndex _at = plan.Layout.Solution.Reported;
    private readonly string _scale = plan.Options.X[0];

    private string Range => Invariant($"{tally.Low:G6} to {tally.High:G6}");

    public IEnumerable<Warning> Warnings()
    {
        Warning?[] all =
        [
            Empty(), Unresolved(), Extrapolated(), Sparse(), .. plan.Options.Y.Select(UnevenErrors), Clusters(),
            OffTarget(), OneScale(), .. plan.Options.X.Select(Collinear).Skip(1), .. plan.Options.Y.SelectMany(Noisy),
            NoProxy(), Unphysical(), .. curves.Where(IsMean).Select(NoFraction), .. Biased(),
        ];
        return all.OfType<Warning>();
    }

    private PointWarning? Unresolved() => At(
        fit.IsWithheld, "unresolved",
        "the summary is not accurate enough there, as happens several widths from any rows, or with nearly collinear "
        + "regressors",
        "Summarize at a smaller width, or fit the rows.");

    private Warning? Empty()
    {
        if (tally.Used == 0)
        {
            return new Warning("There are no rows, so every point is empty.");
        }

        string where = plan.Options.Kernel == Kernel.TopHat ? "in the top-hat" : "within 6 widths";
        PointWarning? empty = At(point => Has(point, PointStatus.Empty), "empty", $"no row lies {where}", "");
        bool most = 2 * empty?.Points.Scales.Length > fit.Grid.Count && plan.Analysis.Split is null;
        string hint = most
            ? $" That is most of the grid: '{_scale}' runs from {Range}, and the width is "
                + Invariant($"{fit.Grid.Widths.Min():G6}. Masses may need log10(), and a sentinel stretches the range.")
            : "";
        return WithWidth(empty, hint);
    }

    private PointWarning? Extrapolated() => At(
        point => Has(point, PointStatus.Extrapolated), "extrapolated", "they lie beyond the rows",
        plan.Analysis.Split is null
            ? $"The data run only from {Range}. Keep the grid within that range."
            : "All subsets share one grid, so use each only where it has rows.");

    private PointWarning? Sparse()
    {
        bool trims = plan.Options is { Grid: null, Range: null } && plan.Analysis.Split is null
            && (IsSparse(0) || IsSparse(fit.Grid.Count - 1));
        bool canWiden = plan.Options is not { Debias: true, MaxWidth: null };
        long trim = 20L * (plan.Options.Trim ?? 1);
        return At(
            IsSparse, "sparse", "too few rows lie near them for reliable values and bands",
            trims && 4 * trim <= tally.Used
                ? $"{(canWiden ? "Use a larger width, or end" : "End")} the grid {trim} rows "
                    + $"short of each end of the data (--trim {trim})."
                : canWiden ? "Use a larger width, or a narrower range." : "Use a narrower range.");

        bool IsSparse(int point) => Has(point, PointStatus.Sparse)
            && !Enumerable.Range(0, plan.Options.Y.Count).Any(response => HasUnevenErrors(point, response));
    }

    private PointWarning? UnevenErrors(string name, int response) => At(
        point => HasUnevenErrors(point, response), "sparse",
        $"the errors of '{name}' are so uneven that a few rows carry its line and its scatter",
        "Put a floor under the errors, weigh by 1/e rather than 1/e², or fit without the errors.");

    private bool HasUnevenErrors(int point, int response) => !fit.IsEmpty(point)
        && fit.Solution(point)[_at.LineKishRows(response)] < CurveBuilder.LeastKishRows
        && fit.Solution(point)[SolutionIndex.KishRows] >= CurveBuilder.LeastKishRows;

    /// <summary>
    /// If cluster c adds K to n_eff, Poisson counts give n_eff a variance of ΣK². So (n_eff/std_error)² is Kish's
    /// count of the clusters in a window, over all rows and with no pass of its own.
    /// </summary>
    private PointWarning? Clusters()
    {
        if (plan.Options is not { Cluster: { } column, Bootstrap: > 1 })
        {
            return null;
        }

        Curve rows = curves.Single(curve => curve.Quantity == Quantity.EffectiveRows);
        double[] counts = [.. rows.Values.Zip(rows.StandardErrors, (value, error) => Math.Pow(value / error, 2))];
        double least = Math.Max(1, counts.Where((_, point) => HasFew(point)).DefaultIfEmpty().Min());
        return At(
            HasFew, "short of clusters", $"'{column}' gives too few clusters of like size there for reliable bands",
            Invariant($"They amount to as few as {least:0}, and {FewClusters} are needed. Use more and smaller ones. ")
            + "If many rows share a value that means no cluster, such as -1, give each of them its own.",
            reach: -least);

        // Where the rows themselves are few, the clusters are not to blame.
        bool HasFew(int point) =>
            counts[point] < Math.Min(0.9 * FewClusters, fit.Solution(point)[SolutionIndex.KishRows] / 2);
    }

    private PointWarning? OffTarget() => plan.Options is not { EffectiveRows: { } target, Clip: null } ? null : At(
        point => !fit.IsEmpty(point) && Math.Abs(fit.Solution(point)[SolutionIndex.EffectiveRows] / target - 1) > 1e-3,
        "off target", "no width gives the n_eff that was asked for, because scales are tied or rows are few",
        "Ask for another.");

    private PointWarning? NoProxy()
    {
        IEnumerable<Curve> proxies = curves.Where(curve => curve.Quantity == Quantity.ProxyScatter);
        return At(
            point => !IsSingular(curves[0], point) && proxies.Any(proxy => IsSingular(proxy, point)), "singular",
            "a slope is 0, or the covariance of the responses has no inverse", "A proxy scatter is undefined there.");

        static bool IsSingular(Curve curve, int point) => curve.Statuses[point] == PointStatus.Singular;
    }

    private PointWarning? OneScale() => WithWidth(At(
        point => IsSingularIn(point, 0), "singular",
        _at.Degree == 1
            ? $"'{_scale}' has only one distinct value in the window"
            : $"'{_scale}' has too few distinct values in the window for a polynomial of degree {_at.Degree}",
        ""));

    private PointWarning?[] Biased()
    {
        return
        [
            At(
                point => IsBiased(point, BiasCause.Relation), "biased",
                "no width removes the bias there, as at a kink or a floor, or between tied scales",
                "Their bands may miss the truth. Where rows are many, a cap on the width lets narrower ones be tried."),
            At(
                point => IsBiased(point, BiasCause.Summary), "biased",
                "they need a narrower width than the summary was made for",
                "Summarize at a smaller width, or fit the rows."),
        ];

        bool IsBiased(int point, BiasCause cause) =>
            plan.Biases?[point].Cause == cause && Has(point, PointStatus.Biased);
    }

    private static bool IsMean(Curve curve) => curve.Quantity == Quantity.Mean;

    private PointWarning? NoFraction(Curve mean) => At(
        point => mean.Statuses[point] == PointStatus.Unphysical, "unphysical",
        $"'{mean.Y}' is a fraction, but its fitted mean there lies outside 0 to 1, as can happen where it levels off "
        + "or where few rows lie to one side",
        plan.Options.Debias
            ? "Read the fraction there as close to 0 or 1."
            : "Read the fraction there as close to 0 or 1, or use a smaller width.");

    private PointWarning? Unphysical() => At(
        point => curves.Any(curve => !IsMean(curve) && curve.Statuses[point] == PointStatus.Unphysical), "unphysical",
        "a variance there comes out negative, or a correlation or a moment out of its range, as can happen where few "
        + "rows lie to one side",
        plan.Options.Debias
            ? "Use a narrower range, or a plain fit there."
            : "Use a lower degree, a larger width, or a narrower range.");

    private PointWarning? Collinear(string name, int regressor) => At(
        point => IsSingularIn(point, regressor), "singular",
        $"'{name}' is constant in the window, or collinear with the regressors before it",
        "Leave it out, or use a larger width.");

    private bool IsSingularIn(int point, int regressor) => !fit.IsEmpty(point) && Enumerable
        .Range(0, plan.Options.Y.Count)
        .Any(response => fit.Solution(point)[_at.SingularRegressor(response)] == regressor);

    private IEnumerable<PointWarning?> Noisy(string name, int response)
    {
        int share = _at.NoiseFraction(response);
        yield return At(
            point => !fit.IsEmpty(point) && fit.Solution(point)[share] > 1, "noise_dominated",
            $"the errors of '{name}' exceed its observed scatter, so its scatter is undefined",
            "Check that the errors are not overstated, or use a larger width.");
        yield return At(
            point => !fit.IsEmpty(point) && fit.Solution(point)[share] is > 0.5 and <= 1, "noisy",
            $"the errors of '{name}' exceed its intrinsic scatter, which therefore hangs on their being right",
            "Check them before relying on it.");
    }

    /// <summary>The warning, with a remedy that names a width at which each of its points has a line.</summary>
    private PointWarning? WithWidth(PointWarning? warning, string hint = "")
    {
        if (warning is null)
        {
            return null;
        }

        double[] scales = [.. knownScales().Append(tally.Low).Append(tally.High).Distinct().Order()];
        double distance = warning.Points.Scales.Max(point => DistanceToRows(scales, point));
        double width = distance * (plan.Options.Kernel == Kernel.TopHat ? 2.01 : 0.5);
        double step = Math.Pow(10, Math.Floor(Math.Log10(width)) - 1);
        string remedy = scales.Length > 1 && double.IsNormal(step)
            ? Invariant($"A width of {Math.Ceiling(width / step) * step:G2} would do, or else another grid.")
            : "No width helps, since all rows have one scale.";
        return new PointWarning(warning.Points, warning.Cause, remedy + hint) { Reach = width };
    }

    private static double DistanceToRows(double[] sortedScales, double point)
    {
        int above = SortedSearch.UpTo(sortedScales, point);
        Range near = Math.Max(0, above - ScalesToReach)..Math.Min(sortedScales.Length, above + ScalesToReach);
        return sortedScales[near].Select(scale => Math.Abs(scale - point)).Order().Take(ScalesToReach).Last();
    }

    private bool Has(int point, PointStatus status) => curves.Any(curve => curve.Statuses[point] == status);

    /// <summary>A warning about the points that meet a test, or null if none does.</summary>
    private PointWarning? At(Func<int, bool> test, string condition, string cause, string remedy, double reach = 0) =>
        fit.Grid.Scales.Where((_, point) => test(point)).ToArray() is [_, ..] scales
            ? new(new AffectedPoints(condition, _scale, scales, fit.Grid.Count), cause, remedy) { Reach = reach }
            : null;
}
