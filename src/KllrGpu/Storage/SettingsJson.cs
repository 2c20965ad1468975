using static KllrGpu.Storage.AnalysisJson;

namespace KllrGpu.Storage;

/// <summary>Options to and from their stored form.</summary>
internal static class SettingsJson
{
    public static StoredSettings Store(FitOptions fit, AnalysisOptions analysis) => new(
        [.. fit.X], [.. fit.Y], fit.YErrors?.ToArray(), Words.Of(fit.ErrorWeighting), fit.Weight, Words.Of(fit.Kernel),
        fit.Width, fit.Widths?.ToArray(), analysis.Sweep?.ToArray(), fit.AutoWidth, fit.EffectiveRows, fit.Bins,
        fit.Range is { } range ? AnalysisJson.Store(range) : null, fit.Grid?.ToArray(), fit.Moments, fit.MomentOrder,
        fit.Clip, fit.Proxy, fit.NoiseCorrected, fit.ScatterFactor, fit.Bootstrap, fit.Seed,
        AnalysisJson.Store(fit.Percentiles), fit.Simultaneous, fit.Cluster, Words.Of(fit.Resampling),
        Words.Of(fit.Method),
        Words.Of(fit.Backend),
        analysis.Split is { } split
            ? new(split.Column, split.Bins, split.Edges?.ToArray(), Words.Of(split.Mode))
            : null);

    public static (FitOptions, AnalysisOptions) Restore(StoredSettings stored)
    {
        var fit = new FitOptions
        {
            X = stored.X,
            Y = stored.Y,
            YErrors = stored.YErr,
            ErrorWeighting = Choice<ErrorWeighting>(stored.ErrorWeighting),
            Weight = stored.Weight,
            Kernel = Choice<Kernel>(stored.Kernel),
            Width = stored.Width,
            Widths = stored.Widths,
            AutoWidth = stored.AutoWidth,
            EffectiveRows = stored.NEff,
            Bins = stored.Bins,
            Range = stored.Range is null ? null : Pair(stored.Range),
            Grid = stored.Grid,
            Moments = stored.Moments,
            MomentOrder = stored.MomentOrder,
            Clip = stored.Clip,
            Proxy = stored.Proxy,
            NoiseCorrected = stored.NoiseCorrected,
            ScatterFactor = stored.ScatterFactor,
            Bootstrap = stored.Bootstrap,
            Seed = stored.Seed,
            Percentiles = Pair(stored.Percentiles),
            Simultaneous = stored.Simultaneous,
            Cluster = stored.Cluster,
            Resampling = Choice<Resampling>(stored.Resampling),
            Method = Choice<Method>(stored.Method),
            Backend = Choice<Backend>(stored.Backend),
        };
        var analysis = new AnalysisOptions
        {
            Sweep = stored.Sweep,
            Split = stored.Split is { } split
                ? new Split(
                    split.Column) { Bins = split.Bins, Edges = split.Edges, Mode = Choice<SplitMode>(split.Mode) }
                : null,
        };
        OptionRules.Check(fit, analysis);
        return (fit, analysis);
    }
}
