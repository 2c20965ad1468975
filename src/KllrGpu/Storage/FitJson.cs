using KllrGpu.Results;
using static KllrGpu.Storage.StoredValues;

namespace KllrGpu.Storage;

/// <summary>A fit to and from its stored form.</summary>
internal static class FitJson
{
    private const string PerPoint = "one for each grid point of 'settings'";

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
        int points = options.PointCount;
        List<CurveKey> keys = CurveKey.WithQuantiles(CurveKey.For(options, default), CurveKey.OfQuantiles(options));
        Sized("curves", stored.Curves, keys.Count, "one for each quantity that 'settings' asks for");
        if (stored.Residuals.Length > 0)
        {
            Sized("residuals", stored.Residuals, options.Y.Count, "one for each of 'settings.y'");
        }

        return new FitResult(options, Under("run", () => Restore(stored.Run)), Restore("lines", stored.Lines, options))
        {
            Subset = stored.Subset,
            SubsetRange = stored.SubsetRange is null ? null : RestoreRange(stored.SubsetRange),
            Scales = Finite("scale", Sized("scale", stored.Scale, points, PerPoint)),
            Widths = Finite("width", Sized("width", stored.Width, points, PerPoint)),
            Curves = Each("curves", stored.Curves, (curve, place) => Restore(curve, keys[place], options, points)),
            Warnings = stored.Warnings,
            Distributions = Each("residuals", stored.Residuals, (each, place) => Restore(each, options.Y[place])),
            UnclippedLines = stored.UnclippedLines is { } nodes ? Restore("unclipped_lines", nodes, options) : null,
        };
    }

    /// <summary>An open end is stored as null, which reads as NaN.</summary>
    private static (double, double) RestoreRange(double[] ends)
    {
        (double low, double high) = Pair("subset_range", ends);
        return (double.MaxNumber(low, double.NegativeInfinity), double.MinNumber(high, double.PositiveInfinity));
    }

    private static StoredRun Store(FitRun run) => new(
        run.RowsRead, run.RowsUsed, run.RowsDropped, run.RowsClipped, run.Missing.ToDictionary(), Words.Of(run.Method),
        run.Resampling is { } resampling ? Words.Of(resampling) : null, Words.Of(run.Backend), run.Device,
        run.Readings);

    private static FitRun Restore(StoredRun stored) => new()
    {
        RowsRead = stored.RowsRead,
        RowsUsed = stored.RowsUsed,
        RowsDropped = stored.RowsDropped,
        RowsClipped = stored.RowsClipped,
        Missing = stored.Missing,
        Method = Choice<Method>("method", stored.Method),
        Resampling = stored.Resampling is null ? null : Choice<Resampling>("resampling", stored.Resampling),
        Backend = Choice<Backend>("backend", stored.Backend),
        Device = stored.Device,
        Readings = stored.Readings,
    };

    private static StoredCurve Store(Curve curve) => new(
        curve.Name, curve.Y, curve.Other,
        [.. curve.Values], [.. curve.StandardErrors], [.. curve.Lower], [.. curve.Upper],
        [.. curve.Statuses.Select(status => Words.Of(status))]);

    private static Curve Restore(StoredCurve stored, CurveKey key, FitOptions options, int points)
    {
        var curve = new Curve(key, options, null)
        {
            Values = Sized("value", stored.Value, points, PerPoint),
            StandardErrors = Sized("std_error", stored.StdError, points, PerPoint),
            Lower = Sized("lower", stored.Lower, points, PerPoint),
            Upper = Sized("upper", stored.Upper, points, PerPoint),
            Statuses = Each(
                "status", Sized("status", stored.Status, points, PerPoint), (word, _) => Choice<PointStatus>("", word)),
        };
        RequireName("quantity", stored.Quantity, curve.Name);
        RequireName("y", stored.Y, curve.Y);
        RequireName("other", stored.Other, curve.Other);
        return curve;
    }

    private static StoredResiduals Store(ResidualDistribution residuals) => new(
        residuals.Y, residuals.Count, residuals.Mean, residuals.Deviation, residuals.Skewness, residuals.Kurtosis,
        [.. residuals.Edges], [.. residuals.Values], [.. residuals.Lower], [.. residuals.Upper],
        [.. residuals.NormalQuantiles], [.. residuals.Quantiles]);

    private static ResidualDistribution Restore(StoredResiduals stored, string response)
    {
        const string PerBin = "one for each bin between 'edges'";
        int bins = stored.Edges.Length - 1;
        RequireName("y", stored.Y, response);
        Require(bins > 0 && stored.Edges[0] < stored.Edges[^1], "edges", "must rise, and hold at least two numbers");
        return new ResidualDistribution(stored.Y)
        {
            Count = stored.Count,
            Mean = stored.Mean,
            Deviation = stored.Deviation,
            Skewness = stored.Skewness,
            Kurtosis = stored.Kurtosis,
            Edges = Finite("edges", stored.Edges),
            Values = Sized("density", stored.Density, bins, PerBin),
            Lower = Sized("lower", stored.Lower, bins, PerBin),
            Upper = Sized("upper", stored.Upper, bins, PerBin),
            NormalQuantiles = stored.NormalQuantiles,
            Quantiles = Sized(
                "quantiles", stored.Quantiles, stored.NormalQuantiles.Length, "one for each of 'normal_quantiles'"),
        };
    }

    private static Lines Restore(string key, double[][] nodes, FitOptions options)
    {
        Require(nodes.Length > 0, key, "is empty");
        double[][] sound = Each(key, nodes, (node, _) =>
        {
            Sized("", node, Lines.NodeSize(options.X.Count, options.Y.Count), "a line for each of 'settings.y'");
            Require(double.IsFinite(node[0]), "[0]", "must be a finite number, since it is a scale");
            return node;
        });
        return new Lines(options.X.Count, options.Y.Count, sound, tangents: options.FittedDegree > 1);
    }

    private static void RequireName(string key, string? found, string? wanted) =>
        Require(found == wanted, key, $"is '{found}', but 'settings' calls for '{wanted}' in this place");
}
