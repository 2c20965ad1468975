using KllrGpu.Fitting;
using KllrGpu.Results;
using static KllrGpu.Storage.StoredValues;

namespace KllrGpu.Storage;

/// <summary>A fit to and from its stored form.</summary>
internal static class FitJson
{
    public static StoredFit Store(FitResult fit) => new(
        fit.Subset,
        fit.SubsetRange is { } range ? Ends(range) : null,
        Store(fit.Run),
        [.. fit.Warnings],
        [.. fit.Scales],
        [.. fit.Widths],
        [.. fit.Curves.Select(Store)],
        [.. fit.Distributions.Select(Store)],
        fit.Lines.Nodes,
        fit.UnclippedLines?.Nodes);

    public static FitResult Restore(StoredFit stored, FitOptions options)
    {
        int points = Grid.CountOf(options);
        List<CurveKey> keys = CurveKey.For(options, default);
        Require(stored.Scale.Length == points && stored.Width.Length == points, "its grid does not match its settings");
        Require(stored.Curves.Length == keys.Count, "its curves do not match its settings");
        return new FitResult(options, Restore(stored.Run), Restore(stored.Lines, options))
        {
            Subset = stored.Subset,
            SubsetRange = stored.SubsetRange is null ? null : RestoreRange(stored.SubsetRange),
            Scales = stored.Scale,
            Widths = stored.Width,
            Curves = [.. Items(stored.Curves).Zip(keys, (curve, key) => Restore(curve, key, options, points))],
            Warnings = Items(stored.Warnings),
            Distributions = [.. Items(stored.Residuals).Select(Restore)],
            UnclippedLines = stored.UnclippedLines is null ? null : Restore(stored.UnclippedLines, options),
        };
    }

    /// <summary>An open end is stored as null, which reads as NaN.</summary>
    private static (double, double) RestoreRange(double[] ends)
    {
        (double low, double high) = Pair(ends);
        return (double.MaxNumber(low, double.NegativeInfinity), double.MinNumber(high, double.PositiveInfinity));
    }

    private static StoredRun Store(FitRun run) => new(
        run.RowsRead, run.RowsUsed, run.RowsDropped, run.RowsClipped, run.Missing.ToDictionary(), Words.Of(run.Method),
        run.Resampling is { } resampling ? Words.Of(resampling) : null, Words.Of(run.Backend), run.Device);

    private static FitRun Restore(StoredRun stored) => new()
    {
        RowsRead = stored.RowsRead,
        RowsUsed = stored.RowsUsed,
        RowsDropped = stored.RowsDropped,
        RowsClipped = stored.RowsClipped,
        Missing = stored.Missing,
        Method = Choice<Method>(stored.Method),
        Resampling = stored.Resampling is null ? null : Choice<Resampling>(stored.Resampling),
        Backend = Choice<Backend>(stored.Backend),
        Device = stored.Device,
    };

    private static StoredCurve Store(Curve curve) => new(
        curve.Name, curve.Y, curve.Other,
        [.. curve.Values], [.. curve.StandardErrors], [.. curve.Lower], [.. curve.Upper],
        [.. curve.Statuses.Select(status => Words.Of(status))]);

    private static Curve Restore(StoredCurve stored, CurveKey key, FitOptions options, int points)
    {
        var curve = new Curve(key, options, null)
        {
            Values = stored.Value,
            StandardErrors = stored.StdError,
            Lower = stored.Lower,
            Upper = stored.Upper,
            Statuses = [.. Items(stored.Status).Select(Choice<PointStatus>)],
        };
        Require(
            (curve.Name, curve.Y, curve.Other) == (stored.Quantity, stored.Y, stored.Other)
            && AllOfLength(points, stored.Value, stored.StdError, stored.Lower, stored.Upper, stored.Status),
            $"its curve '{stored.Quantity}' does not match its settings");
        return curve;
    }

    private static StoredResiduals Store(ResidualDistribution residuals) => new(
        residuals.Y, residuals.Count, residuals.Mean, residuals.Deviation, residuals.Skewness, residuals.Kurtosis,
        [.. residuals.Edges], [.. residuals.Values], [.. residuals.Lower], [.. residuals.Upper],
        [.. residuals.NormalQuantiles], [.. residuals.Quantiles]);

    private static ResidualDistribution Restore(StoredResiduals stored)
    {
        Require(
            AllOfLength(stored.Edges.Length - 1, stored.Density, stored.Lower, stored.Upper)
            && stored.Quantiles.Length == stored.NormalQuantiles.Length,
            "the lists of its residuals differ in length");
        return new ResidualDistribution(stored.Y)
        {
            Count = stored.Count,
            Mean = stored.Mean,
            Deviation = stored.Deviation,
            Skewness = stored.Skewness,
            Kurtosis = stored.Kurtosis,
            Edges = stored.Edges,
            Values = stored.Density,
            Lower = stored.Lower,
            Upper = stored.Upper,
            NormalQuantiles = stored.NormalQuantiles,
            Quantiles = stored.Quantiles,
        };
    }

    private static Lines Restore(double[][] nodes, FitOptions options)
    {
        Require(
            nodes.Length > 0 && AllOfLength(Lines.NodeSize(options.X.Count, options.Y.Count), Items(nodes))
            && nodes.All(node => double.IsFinite(node[0])),
            "its lines do not match its settings");
        return new Lines(options.X.Count, options.Y.Count, nodes);
    }

    private static bool AllOfLength(int length, params Array[] lists) => lists.All(list => list.Length == length);
}
